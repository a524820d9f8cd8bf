"""The files that lie beside a map and are read with it."""

import os
from pathlib import Path

from gridign.io.formats import format_of


def sidecar(path: Path, suffix: str) -> Path | None:
    """The file beside `path` that has another suffix, in lower or upper case, if there is one."""
    for spelling in (suffix, suffix.upper()):
        file = path.with_suffix(spelling)
        if file.is_file():
            return file
    return None


def with_sidecars(path: Path) -> list[Path]:
    """A file and the others that may be read with it; or the files of a folder that is one map."""
    file_format = format_of(path)
    if file_format.is_folder and path.is_dir():
        # ArcGIS makes lock files merely by looking at it.
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    if file_format.kind in ("raster", "picture"):
        beside = _in_any_case(path, file_format.sidecars)
    else:
        beside = [file for suffix in file_format.sidecars if (file := sidecar(path, suffix))]
    # An empty one says nothing, and SQLite makes an empty log merely by opening a GeoPackage.
    return [path, *(file for file in beside if file.stat().st_size)]


def _in_any_case(path: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """GDAL finds a raster's sidecars whatever the letter case of their whole names."""
    wanted = {path.with_suffix(suffix).name.lower() for suffix in suffixes}
    files = [path.with_name(name) for name in sorted(os.listdir(path.parent)) if name.lower() in wanted]
    return [file for file in files if file.is_file()]
