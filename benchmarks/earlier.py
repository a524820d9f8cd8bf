"""Whole commands beside those of an earlier version, of which `--against` names a checkout."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from .measure import Row, Timing, faster, process

_HERE = Path(__file__).parent.parent
_DEPOT = ["-m", "gridign", "run", "sites/lpg-depot/study.toml"]


def rows(checkout: Path | None, scratch: Path) -> Iterator[Row]:
    """Each version runs its own depot and its own copy of the screening, in this Python and with these libraries."""
    if checkout is None:
        return
    # Both get to keep their bytecode, as an installed package does, whatever this shell says.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}

    def in_turn(arguments: list[str], rounds: int) -> list[Timing]:
        """Of this version and of the earlier one. Python finds a package in the working folder first."""
        seconds: list[list[float]] = [[], []]
        for _ in range(rounds):
            for own, folder in zip(seconds, (_HERE, checkout), strict=True):
                own.append(process([sys.executable, *arguments], cwd=folder, env=environment).seconds)
        return [Timing.of(own) for own in seconds]

    for arguments in (_screening(releases=4), _DEPOT):  # so that everything is compiled before it is timed
        in_turn(arguments, rounds=1)
    ours, theirs = in_turn(_screening(releases=100), rounds=3)
    yield faster("21,600 sweeps, two cores, whole process", ours, "the earlier version", theirs, goal=2.5)
    ours, theirs = in_turn(_DEPOT, rounds=7)
    yield faster("gridign run on the depot, warm", ours, "the earlier version", theirs, goal=1.3)


def _screening(releases: int) -> list[str]:
    return ["-m", "benchmarks.screening", str(releases), "2"]
