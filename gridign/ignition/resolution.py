"""How finely a scenario is worked."""

from typing import NamedTuple


class Resolution(NamedTuple):
    """The defaults are those of a single run."""

    steps: int = 600
    """About how many time steps there are, before any is cut finer. P(t) is exact at each, however few they are."""
    busy_share: float = 0.02
    """A step that holds more than this share of all the ignitions is cut finer."""
    least_points: int = 20_000
    """Cells are divided until the cloud has this many sample points."""
    canvey: bool = True
    """Whether the moments that the Canvey split turns on get steps of their own."""
