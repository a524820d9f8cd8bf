"""Commands on how the answer moves with the sources. Each starts from one run or, with --screening, from them all."""

from typing import Annotated

from typer import Option

from gridign.cli.options import (
    AsJson,
    FromDeg,
    OnTotals,
    Output,
    ReleaseName,
    StudyPath,
    WeatherName,
    load,
    run_or_screening,
)
from gridign.cli.output import claimed, deliver
from gridign.errors import InputError, located


def sweep(
    study: StudyPath,
    vary: Annotated[
        str | None, Option(metavar="NAME", help="Only this land use or source, or onsite or offsite.")
    ] = None,
    parameter: Annotated[
        str, Option(metavar="NAME", help="mu, p, a, lambda_per_min, or a key of the leak such as hole_mm.")
    ] = "mu",
    values: Annotated[
        str | None, Option(metavar="LIST", help="The factors on mu, or the parameter's values, such as 0.1,1,10.")
    ] = None,
    two_way: Annotated[bool, Option("--two-way", help="The density on site against that off site.")] = False,
    on_totals: OnTotals = False,
    release: ReleaseName = None,
    weather: WeatherName = None,
    from_deg: FromDeg = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """Risk against source density, with its peak; or against p, a, lambda or a key of the leak."""
    import gridign as gi
    from gridign.report import products
    from gridign.results import kinds

    varies_density = parameter == "mu"
    needs_density = two_way or on_totals
    if (needs_density and not varies_density) or (two_way and vary):
        raise InputError("--two-way and --screening vary mu alone, and --two-way takes no --vary")
    numbers = None if values is None else _numbers(values)
    loaded = load(study)
    with claimed(output, products.of_kind(kinds.SURFACE if two_way else kinds.CURVE), loaded) as destination:
        with located(study):
            if varies_density:
                as_given = run_or_screening(loaded, release, weather, from_deg, on_totals)
                result = gi.risk_surface(as_given, numbers) if two_way else gi.risk_curve(as_given, vary, numbers)
            else:
                result = gi.parameter_curve(*loaded.select(release, weather, from_deg), parameter, numbers, vary)
        deliver(result, destination, as_json)


def _numbers(text: str) -> list[float]:
    """A list such as 0.1,1,10. A bad one becomes NaN, which the analysis refuses, saying what range it takes."""
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        return [float("nan")]


def sensitivity(
    study: StudyPath,
    on_totals: OnTotals = False,
    release: ReleaseName = None,
    weather: WeatherName = None,
    from_deg: FromDeg = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """One source at a time: exact derivatives, a tornado chart, and what happens if it goes."""
    import gridign as gi
    from gridign.report import products
    from gridign.results import kinds

    loaded = load(study)
    with claimed(output, products.of_kind(kinds.SENSITIVITIES), loaded) as destination:
        as_given = run_or_screening(loaded, release, weather, from_deg, on_totals)
        deliver(gi.sensitivities(as_given), destination, as_json)


def uncertainty(
    study: StudyPath,
    samples: Annotated[int, Option(metavar="N", help="Rounded up to a power of two.")] = 1024,
    seed: Annotated[int, Option(metavar="N")] = 0,
    factor: Annotated[
        float | None, Option(metavar="F", help="Take each density that has no range as lognormal within F.")
    ] = None,
    on_totals: OnTotals = False,
    release: ReleaseName = None,
    weather: WeatherName = None,
    from_deg: FromDeg = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """Percentiles, Sobol indices and the worst risk within the densities' ranges."""
    import gridign as gi
    from gridign.report import products
    from gridign.results import kinds

    loaded = load(study)
    with claimed(output, products.of_kind(kinds.UNCERTAINTY), loaded) as destination:
        with located(study):
            as_given = run_or_screening(loaded, release, weather, from_deg, on_totals)
            result = gi.uncertainty(as_given, samples, seed, factor)
        deliver(result, destination, as_json)
