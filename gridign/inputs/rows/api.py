"""From Python, a table of sources or of releases, read as a study's `[[source]]` or `[[release]]` reads a file."""

from collections.abc import Mapping
from typing import Any

from gridign.base.arguments import checks_arguments
from gridign.base.checked import build, stated
from gridign.base.keys import Keys
from gridign.base.limits import Limits
from gridign.clouds.leaks.leak import Leak
from gridign.clouds.registry import MODELS
from gridign.clouds.supplied.file import File
from gridign.errors import located, warn
from gridign.inputs.release import Release
from gridign.inputs.rows.reading import read_rows
from gridign.inputs.sources import Surveyed


@checks_arguments
def read_sources(
    table: Any,
    defaults: Mapping[str, Any] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    crs: Any = None,
    layer: str | None = None,
    sheet: str | None = None,
) -> list[Surveyed]:
    """A surveyed source for each row of a table. Its columns are the keys of `Surveyed`.

    Parameters
    ----------
    table
        A DataFrame with x and y or lon and lat, a GeoDataFrame of points, or a file of either.
    defaults
        Keys for the cells that are empty and the columns that are missing, such as {"a": 1}.
    columns
        The column of each key that goes by another name, such as {"name": "Tag"}.
    crs
        That of its x and y, or of its points. By default its own, or else the site's.
    layer
        The layer to read, of a file that has several.
    sheet
        The sheet to read, of a workbook. By default the first that has the columns.
    """
    entry = _entry(table, defaults, columns=columns, crs=crs, layer=layer, sheet=sheet)
    return built_rows(entry, Surveyed, site_crs=crs)


@checks_arguments
def read_releases(
    table: Any,
    defaults: Mapping[str, Any] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    crs: Any = None,
    layer: str | None = None,
    sheet: str | None = None,
) -> list[Release]:
    """A release for each row of a table. Its columns are the keys of `Release`, and of its cloud or its leak.

    Parameters
    ----------
    table
        A DataFrame with x and y or lon and lat, a GeoDataFrame of points, or a file of either.
    defaults
        Keys for the cells that are empty and the columns that are missing, such as {"fuel": "propane"}. A row's cells
        change the keys of a `cloud` or a `leak` that is given here.
    columns
        The column of each key that goes by another name, such as {"name": "Tag"}.
    crs
        That of its x and y, or of its points. By default its own, or else the site's.
    layer
        The layer to read, of a file that has several.
    sheet
        The sheet to read, of a workbook. By default the first that has the columns.
    """
    entry = _entry(table, defaults, columns=columns, crs=crs, layer=layer, sheet=sheet)
    return built_rows({key: _as_keys(value) for key, value in entry.items()}, Release, site_crs=crs)


def built_rows(entry: Keys, kind: type, site_crs: object) -> list[Any]:
    """An object for each row of the entry's `file`. There is no result yet to keep a warning, so it is raised now."""
    rows, cautions = read_rows(entry, kind, site_crs, Limits())
    built = []
    for row in rows:
        with located(row.where):
            built.append(build(kind, row))
    for caution in cautions:
        warn(caution)
    return built


def _entry(table: Any, defaults: Mapping[str, Any] | None, **options: object) -> Keys:
    """As a study file would have it."""
    given = {key: value for key, value in options.items() if value is not None}
    return {**(defaults or {}), "file": table, **given}


def _as_keys(given: object) -> object:
    """A cloud or a leak as a table of keys, so that a row's cells can change them."""
    if type(given) in (Leak, File):
        return stated(given)
    for name, model in MODELS.items():
        if type(given) is model:
            return stated(given) | {"model": name}
    return given
