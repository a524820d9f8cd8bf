"""The figures that an atlas maps, and their sum over clouds and places."""

from typing import Generic, NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.grid.cells import Window
from gridign.harm.flash_fire import Amount
from gridign.runs.scenario import Expected


class Figures(NamedTuple, Generic[Amount]):
    """Given that the release happens. Each is a variable of the result."""

    p_delayed: Amount
    risk_m2: Amount
    risk_offsite_m2: Amount
    fatalities: Amount
    fatalities_offsite: Amount


MEASURES = Figures._fields
DEATHS = [MEASURES.index("fatalities"), MEASURES.index("fatalities_offsite")]
"""The measures that are unknown if no people are given."""


def figures_of(expected: Expected[Floats]) -> Floats:
    """As [measure, ...]."""
    return np.array([getattr(expected, name) for name in MEASURES])


class FireMap(NamedTuple):
    """For each cell of a window, the chance of being in the fire, summed over some places of release."""

    window: Window
    p: Floats

    @classmethod
    def blank(cls, window: Window) -> "FireMap":
        return cls(window, np.zeros((window.ny, window.nx)))

    def add(self, other: "FireMap") -> "FireMap":
        """Itself with another added; or, if that one reaches further, a wider copy."""
        both = _round_both(self.window, other.window)
        total = self if both == self.window else FireMap.blank(both).add(self)
        total.p[other.window.within(both)] += other.p
        return total


def _round_both(one: Window, other: Window) -> Window:
    column = min(one.column, other.column)
    row = min(one.row, other.row)
    nx = max(one.column + one.nx, other.column + other.nx) - column
    ny = max(one.row + one.ny, other.row + other.ny) - row
    return Window(column=column, row=row, nx=nx, ny=ny, cell_m=one.cell_m)
