"""The list that an output folder keeps of the files that gridign wrote, so that they can be told from the user's."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from gridign.io.checksums import checksum

MANIFEST = ".gridign-files.json"
_OUR_KIND_OF_NAME = re.compile(r"([\w-]+/)?[\w-]+\.\w+")
"""Such as result.nc or site-1/result.nc. It cannot lead out of the folder."""


class Written(NamedTuple):
    """One file of the list."""

    sha256: str
    product: str
    """The name of the `Product` that it is part of."""
    basis: str | None
    """A digest of the study that it came from, if it came from one."""


def still_ours(folder: Path) -> dict[str, Written]:
    """The listed files that are still as they were written. With no list, or a damaged one, there are none."""
    try:
        entries = json.loads((folder / MANIFEST).read_bytes())["files"]
        listed = {name: Written(*(entry[key] for key in Written._fields)) for name, entry in entries.items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}
    return {
        name: written
        for name, written in listed.items()
        if _OUR_KIND_OF_NAME.fullmatch(name) and _has_checksum(folder / name, written.sha256)
    }


def _has_checksum(file: Path, sha256: str) -> bool:
    try:
        return file.is_file() and not file.is_symlink() and checksum(file) == sha256
    except OSError:
        return False


def write_manifest(folder: Path, files: dict[str, Written]) -> None:
    """List these files, by name."""
    entries = {name: files[name]._asdict() for name in sorted(files)}
    (folder / MANIFEST).write_text(json.dumps({"files": entries}, indent=1), encoding="utf-8")
