"""One figure of gridign's beside the figure that it should be."""

from typing import NamedTuple


class Check(NamedTuple):
    """A figure of a case, which passes if it is within `tolerance`, in its own unit, of the expected one."""

    case: str
    figure: str
    computed: float
    expected: float
    tolerance: float

    @property
    def passed(self) -> bool:
        return bool(abs(self.computed - self.expected) <= self.tolerance)
