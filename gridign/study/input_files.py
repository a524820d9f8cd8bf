"""Every file that a study can read, whichever command it is given."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from gridign.io.checksums import checksum
from gridign.io.sidecars import with_sidecars
from gridign.results.plain import digest, files_named_in
from gridign.study.study import Study
from gridign.version import __version__


def input_files(studies: Sequence[Study]) -> list[Path]:
    """Those of the studies and of their variants, with their sidecars."""
    files = []
    for study in studies:
        named = files_named_in([study.site, study.releases, study.screening])
        if study.origin is not None:
            named = [study.origin.file, *study.origin.other_files, *named]
        files += [file for path in named for file in with_sidecars(path)]
        files += input_files(list(study.variants.values()))
    return list(dict.fromkeys(files))


def basis_of(files: Sequence[Path], variant: str | None = None) -> str:
    """A digest that two results share if they came from the same files, wherever those were, in the same gridign.

    Those of a `variant` do not share it with those of the base case.
    """
    checksums = []
    for file in files:
        with suppress(OSError):  # it is for the command to complain, if it needs the file
            checksums.append(checksum(file))
    parts = [__version__, list(dict.fromkeys(checksums))]
    if variant is not None and variant.strip().casefold() != "base":
        parts.append(variant.strip().casefold())
    return digest(*parts)
