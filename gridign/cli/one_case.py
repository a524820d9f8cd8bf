"""Commands on one release in one weather. Those on sensitivity can also work on a whole screening."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from gridign.cli.shared import (
    AsJson,
    FromDeg,
    OnTotals,
    Output,
    ReleaseName,
    StudyPath,
    WeatherName,
    deliver,
    load,
    print_json,
    print_tables,
    print_warnings,
    screening_options,
    writing,
)
from gridign.errors import InputError, located


def run(
    study: StudyPath,
    release: ReleaseName = None,
    weather: WeatherName = None,
    from_deg: FromDeg = None,
    converge: Annotated[
        bool, Option("--converge", help="Say how far the figures move with finer cells and steps.")
    ] = False,
    animate: Annotated[bool, Option("--animate", help="With -o, write cloud.gif too.")] = False,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """One release in one weather: when, where and from what it lights."""
    import gridign as gi

    if animate and not output:
        raise InputError("--animate writes a file, so it needs -o DIR")
    loaded = load(study, output)
    result = loaded.run(
        release, weather, from_deg=from_deg, **({"outlines": gi.plot.animation.FRAMES} if animate else {})
    )
    with located(study):
        trials = gi.converge(*loaded.select(release, weather, from_deg)) if converge else None
    deliver(
        result,
        output,
        as_json,
        trials,
        (lambda folder: gi.plot.animate(result, folder / "cloud.gif")) if animate else None,
    )


def _base(
    study: Path, release: str | None, weather: str | None, from_deg: float | None, on_totals: bool, output: Path | None
) -> Any:
    """The run or screening that a sensitivity study starts from."""
    loaded = load(study, output)
    if not on_totals:
        return loaded.run(release, weather, from_deg=from_deg)
    if release or weather or from_deg is not None:
        raise InputError(
            "--screening takes every release and weather, so it goes without --release, --weather and --from-deg"
        )
    with screening_options(None) as options:
        return loaded.screen(keep_hazard=True, **options)


def sweep(
    study: StudyPath,
    vary: Annotated[
        str | None, Option(metavar="NAME", help="Only this land use or source, or onsite or offsite.")
    ] = None,
    parameter: Annotated[str, Option(metavar="NAME", help="mu, p, a or lambda_per_min.")] = "mu",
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
    """Risk against source density, with its peak; or against p, a or lambda."""
    import gridign as gi

    numbers: Any = values and values.split(",")
    if (two_way and (vary or parameter != "mu")) or (on_totals and parameter != "mu"):
        raise InputError("--two-way and --screening vary mu alone, and --two-way takes no --vary")
    with located(study):
        if parameter != "mu":
            site, chosen, air = load(study, output).select(release, weather, from_deg)
            result = gi.parameter_curve(site, chosen, air, parameter, numbers, vary)
        else:
            base = _base(study, release, weather, from_deg, on_totals, output)
            result = gi.risk_surface(base, numbers) if two_way else gi.risk_curve(base, vary, numbers)
    deliver(result, output, as_json)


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
    from gridign.analysis.sensitivity import sensitivities

    deliver(sensitivities(_base(study, release, weather, from_deg, on_totals, output)), output, as_json)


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

    with located(study):
        result = gi.uncertainty(_base(study, release, weather, from_deg, on_totals, output), samples, seed, factor)
    deliver(result, output, as_json)


def compare(
    study: Annotated[
        Path | None, Argument(metavar="[STUDY]", help="With none: the published curves against area.")
    ] = None,
    release: ReleaseName = None,
    weather: WeatherName = None,
    from_deg: FromDeg = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """The grid's answer beside every published method that applies."""
    import numpy as np

    from gridign.analysis import comparison
    from gridign.report.tables import Table

    def figure_2(folder: Path, result: Any = None) -> None:
        from gridign.plot.studies import methods_by_area
        from gridign.report.figures import png

        (folder / "by_area.png").write_bytes(png(lambda ax: methods_by_area(comparison.by_area(), ax, result)))

    if study:
        loaded = load(study, output)
        with located(study):
            result = comparison.compare(*loaded.select(release, weather, from_deg))
        return deliver(result, output, as_json, more_files=lambda folder: figure_2(folder, result))
    if output:
        with writing(output) as folder:
            figure_2(folder)
    curves, areas = comparison.by_area(), 10.0 ** np.arange(1, 7)
    if as_json:
        return print_json({name: {"area_m2": area.tolist(), "p": p.tolist()} for name, (area, p) in curves.items()})
    columns = [np.exp(np.interp(np.log(areas), np.log(area), np.log(p), np.nan, np.nan)) for area, p in curves.values()]
    rows = [[int(area), *values] for area, *values in zip(areas, *columns, strict=True)]
    print_tables(
        [
            Table(
                "Probability of ignition against the cloud's area",
                ["Area (m²)", *curves],
                rows,
                "With -o DIR it is drawn too.",
            )
        ]
    )


def cloud(
    study: StudyPath,
    release: ReleaseName = None,
    weather: WeatherName = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """The cloud alone, in the wind's frame: its size, and with -o its field, outlines and a figure."""
    from gridign.clouds import export
    from gridign.report.tables import Table

    track = load(study, output)._track(release, weather)
    if track.anchor is not None:
        raise InputError(f"{study}: this cloud is a file fixed to the map, and has no wind's frame to be written in")
    if output and track.ufl < 1:
        track.notes.append("cloud.geojson has no over-rich core; cloud.nc has")
    outlines, sizes = export.outlines(track), export.sizes(track)
    if output:
        from gridign.io.gis import write_geojson
        from gridign.plot.studies import cloud_outlines
        from gridign.report.figures import png

        with writing(output) as folder:
            export.write_field(track, folder / "cloud.nc")
            write_geojson(folder / "cloud.geojson", [(shape, {"time_s": t}) for t, shape in outlines])
            drawn = [(t, shape.wkt) for t, shape in outlines[8::15] if shape]
            (folder / "cloud.png").write_bytes(png(lambda ax: cloud_outlines(drawn, track.description, ax)))
    if as_json:
        print_json({"cloud": track.description, **sizes, "warnings": track.notes})
    else:
        print_tables([Table(track.description, ["", ""], [list(item) for item in sizes.items()])])
    print_warnings(track.notes)


COMMANDS = (run, sweep, sensitivity, uncertainty, compare, cloud)
