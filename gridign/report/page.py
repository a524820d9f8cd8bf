"""The report: one HTML file that needs nothing else."""

import base64
import os
from pathlib import Path

import xarray as xr

from gridign.base.arguments import checks_arguments
from gridign.errors import InputError
from gridign.io.files import whole
from gridign.report.assumptions import assumptions
from gridign.report.figures import Pictures
from gridign.report.presentation import conclusion_of, pictures_of, tables_of
from gridign.report.table import shown
from gridign.results.finish import cautions_in
from gridign.results.kinds import KINDS, any_of, stated_kind
from gridign.results.provenance import checksums_in
from gridign.results.store import check_not_an_input

_MOST_ROWS = 200


@checks_arguments
def write_report(result: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Write a result's conclusion, figures, tables, assumptions, warnings and checksums as one HTML file.

    The page runs no script and loads nothing from the network.

    Parameters
    ----------
    result : xarray.Dataset
        A run, a screening, a diff, a comparison, a calibration or a check, fresh or from `load_result`.
    path : str or path
        The file to write, whole or not at all. One that the result was made from is refused.
    """
    main_kinds = [kind for kind in KINDS if kind.has_report]
    side_kinds = [kind for kind in KINDS if kind.has_side_report]
    if stated_kind(result) not in (*main_kinds, *side_kinds):
        raise InputError(f"a report needs the result of {any_of(main_kinds)}, or of {any_of(side_kinds)}")
    check_not_an_input(Path(path), result)
    with whole(Path(path)) as file:
        file.write_text(page(result, pictures_of(result)), encoding="utf-8")


def page(result: xr.Dataset, pictures: Pictures) -> str:
    """The report's HTML, with these pictures inside it."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,  # names come from the user's files, and must stay text
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["shown"] = shown
    return environment.get_template("report.html").render(
        attrs=result.attrs,
        conclusion=conclusion_of(result),
        warnings=[caution.text for caution in cautions_in(result)],
        pictures={name.replace("_", " "): base64.b64encode(png).decode() for name, png in pictures.items()},
        tables=[table.cut(_MOST_ROWS) for table in tables_of(result)],
        assumptions=[table.cut(_MOST_ROWS) for table in assumptions(result) if table.rows],
        checksums=checksums_in(result),
    )
