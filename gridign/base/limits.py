"""Sizes past which a study is refused before anything is allocated."""

from typing import SupportsFloat

from gridign.base.checked import Count, checked
from gridign.errors import InputError


@checked
class Limits:
    """Sizes past which a study is refused: the `[limits]` table. Each default is well above real use.

    Parameters
    ----------
    max_cells : int, default 60,000,000
        Cells in the grid, in a raster's window, or in one frame of a field.
    max_frames : int, default 100,000
        Times at which a supplied cloud is given.
    max_vertices : int, default 20,000,000
        Vertices read from a map or drawing.
    max_unpacked_mb : int, default 4,000
        The size of an archive once unpacked, in MB.
    max_scenarios : int, default 20,000,000
        Scenarios in a screening: release points by weathers by wind directions. One that has several branches, as
        when detection can stop its release, counts once for each.
    max_layer_cells : int, default 4,000,000
        Cells on which one shallow layer is solved. Each takes about 250 bytes.
    max_layer_steps : int, default 200,000
        Time steps of one shallow layer.
    """

    max_cells: Count = 60_000_000
    max_frames: Count = 100_000
    max_vertices: Count = 20_000_000
    max_unpacked_mb: Count = 4_000
    max_scenarios: Count = 20_000_000
    max_layer_cells: Count = 4_000_000
    max_layer_steps: Count = 200_000

    def check(self, key: str, size: SupportsFloat, what: str, remedy: str) -> None:
        """Refuse a size that is over a limit.

        Parameters
        ----------
        key : str
            The limit, such as "max_cells".
        size : float
            The size that is asked for, in the limit's unit.
        what, remedy : str
            For the message: what is too large, and how to make it smaller.
        """
        limit = getattr(self, key)
        if not size <= limit:  # put this way round, it refuses NaN too
            raise InputError(f"{what} is {size:,.0f}, over the limit of {limit:,}: {remedy}, or raise limits.{key}")
