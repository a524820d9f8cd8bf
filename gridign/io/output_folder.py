"""An output folder: which of its files a new result replaces, which it removes, and which it must not touch."""

import filecmp
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

from gridign.errors import InputError
from gridign.io.checksums import checksum
from gridign.io.files import identity
from gridign.io.manifest import MANIFEST, Written, still_ours, write_manifest
from gridign.io.scratch import failures_named, flush_to_disk
from gridign.io.swap import Swap, duplicate, swapping


class Product(NamedTuple):
    """All the files that one command writes."""

    name: str
    """A product takes the place of an earlier one of the same name."""
    patterns: tuple[str, ...]
    """Of the names that its files may have."""
    is_main: bool = False
    """Whether it is the folder's result, which clears out those of other studies. The rest only sit beside one."""


class Outcome(NamedTuple):
    """What became of a folder's files, by name."""

    written: list[str]
    removed: list[str]
    set_aside: dict[str, str]
    """Files that were in the way and that gridign did not know as its own, and their new names."""
    of_this_study: list[str]
    """Earlier files that stay."""
    of_another_study: list[str]
    """Earlier files that stay, since the product is not a main one."""
    unknown: list[str]
    """Files that stay, which are named like results but which gridign does not know as its own."""


class OutputFolder:
    """A folder that one command has to itself. `claim` makes one."""

    def __init__(self, path: Path, swap: Swap, product: Product, inputs: Sequence[Path], basis: str | None) -> None:
        self.path = path
        self._swap = swap
        self._product = product
        self._inputs = inputs
        self._basis = basis
        self._check_replaceable(self._names_like(product.patterns))  # now, and not after the work

    @contextmanager
    def writing(self, subfolder: str = "") -> Iterator[Path]:
        """Where to write files, which stay out of sight until `publish`."""
        with failures_named(self.path):
            (self._swap.new / subfolder).mkdir(exist_ok=True)
            yield self._swap.new / subfolder

    def publish(self, result_patterns: Iterable[str]) -> Outcome:
        """Put all that was written in place, or none of it. `result_patterns` are those of every product."""
        written = self._swap.new_names()
        self._check_replaceable(written)
        ours = still_ours(self.path)
        inputs = self._inputs_among(ours)  # a result that a study reads has become the user's
        earlier = {name: entry for name, entry in ours.items() if name not in written and name not in inputs}
        removed = [name for name, entry in earlier.items() if self._supersedes(entry)]
        kept = {name: entry for name, entry in earlier.items() if name not in removed}
        with failures_named(self.path):
            set_aside = self._set_aside([name for name in written if name not in ours])
            self._list_files(written, kept)
        self._swap.commit([*set_aside.values(), *written, MANIFEST], removed)

        unlisted = [name for name in self._names_like(result_patterns) if name not in written and name not in kept]
        unlisted_inputs = self._inputs_among(unlisted)
        return Outcome(
            written=written,
            removed=removed,
            set_aside=set_aside,
            of_this_study=[name for name, entry in kept.items() if not self._is_of_another_study(entry)],
            of_another_study=[name for name, entry in kept.items() if self._is_of_another_study(entry)],
            unknown=[name for name in unlisted if name not in unlisted_inputs],
        )

    def _supersedes(self, earlier: Written) -> bool:
        if earlier.product == self._product.name:
            return True
        return self._product.is_main and self._is_of_another_study(earlier)

    def _is_of_another_study(self, earlier: Written) -> bool:
        """The same study with any of its files changed is another."""
        return None not in (earlier.basis, self._basis) and earlier.basis != self._basis

    def _set_aside(self, names: list[str]) -> dict[str, str]:
        """Keep, in a new subfolder, whatever has one of these names and would otherwise be lost."""
        in_the_way = [name for name in names if _would_be_lost(self.path / name, self._swap.new / name)]
        subfolders = (f"replaced-{number}" for number in count(1))
        subfolder = next(name for name in subfolders if not os.path.lexists(self.path / name))
        for name in in_the_way:
            duplicate(self.path / name, self._swap.new / subfolder / name)
        return {name: f"{subfolder}/{name}" for name in in_the_way}

    def _list_files(self, written: list[str], kept: dict[str, Written]) -> None:
        new = self._swap.new
        entries = {name: Written(checksum(new / name), self._product.name, self._basis) for name in written}
        write_manifest(new, kept | entries)
        for name in (*written, MANIFEST):
            flush_to_disk(new / name)

    def _check_replaceable(self, names: Sequence[str]) -> None:
        for name in self._inputs_among(names):
            raise InputError(
                f"{self.path / name}: the study reads this file, and a result would replace it; give -o another folder"
            )
        for name in names:
            if (self.path / name).is_dir():
                raise InputError(f"{self.path / name}: is a folder, where a result would go; give -o another folder")

    def _inputs_among(self, names: Iterable[str]) -> list[str]:
        inputs = {identity(file) for file in self._inputs} - {None}
        return [name for name in names if identity(self.path / name) in inputs]

    def _names_like(self, patterns: Iterable[str]) -> list[str]:
        files = {file for pattern in patterns for file in self.path.glob(pattern)}
        return sorted(file.relative_to(self.path).as_posix() for file in files)


@contextmanager
def claim(path: Path, product: Product, inputs: Sequence[Path], basis: str | None) -> Iterator[OutputFolder]:
    """Take a folder for a product, or refuse at once if it is in use or if the product would replace an input.

    `inputs` are all the files that the study can read, and `basis` is a digest of their contents.
    """
    with swapping(path) as swap:
        yield OutputFolder(path, swap, product, inputs, basis)


def _would_be_lost(file: Path, replacement: Path) -> bool:
    if not os.path.lexists(file):
        return False
    return file.is_symlink() or not filecmp.cmp(file, replacement, shallow=False)
