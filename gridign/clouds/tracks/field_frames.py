"""Frames of concentration that may not fit in memory: one pass through them finds where each is flammable."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gridign.base.arrays import Bools, Bounds, Floats, floats
from gridign.clouds.interface import STILL_THERE
from gridign.clouds.pieces import detached_node_area_m2, on_pieces
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.field_spacing import Gap, Nodes, on_gaps, wide_gap
from gridign.errors import Caution

RawFrame = NDArray[Any]
"""As [y, x], in the unit and the type in which it was supplied."""

_KEPT_BYTES = 128e6
"""The parts of frames around the cloud stay in memory up to this size. Past it, they are read again when needed."""
_AREA_PER_LENGTH_AND_INRADIUS = 1.5
"""A shape's area over its length is about this many inradii: pi / 2 for an ellipse."""


class NodeBlock(NamedTuple):
    """A rectangle of nodes, from its first column and row up to, but not including, its stops."""

    first_column: int
    first_row: int
    stop_column: int
    stop_row: int

    @property
    def columns(self) -> slice:
        return slice(self.first_column, self.stop_column)

    @property
    def rows(self) -> slice:
        return slice(self.first_row, self.stop_row)


class FieldFrames:
    """One level of a field, scanned as it is built.

    Parameters
    ----------
    times_s, x, y
        Its rising axes.
    read
        Gives the frames from one index up to another, or to the end for None.
    to_fraction
        From a frame's unit to volume fraction. It must rise with the value.
    lfl
        The volume fraction at the cloud's outline.
    """

    def __init__(
        self,
        *,
        times_s: Floats,
        x: Floats,
        y: Floats,
        read: Callable[[int, int | None], Iterator[RawFrame]],
        to_fraction: Callable[[Floats], Floats],
        lfl: float,
    ) -> None:
        self.times_s = times_s
        self.x, self.y = x, y
        self.lfl = lfl
        self._read = read
        self._to_fraction = to_fraction
        self._column_widths_m = np.gradient(x)
        self._row_widths_m = np.gradient(y)

        # What the scan finds.
        self.blocks: list[NodeBlock | None] = []
        """For each frame, its nodes in the cloud and one more all round; None if there are none."""
        self.areas_m2 = np.zeros(len(times_s))
        self.inradius_m = 0.0
        self.kept: dict[int, Surface | None] = {}
        """The first frames, cropped, by their index."""
        self._kept_bytes = 0
        self._reaches_border = False
        self._detached_m2 = np.zeros(len(times_s))
        self._wide_gaps: list[Gap] = []
        self._scan()

    def cautions(self) -> list[Caution]:
        """What the scan found doubtful."""
        cautions = []
        if self._reaches_border:
            text = "the field is flammable at its border, so the answer is a lower bound"
            cautions.append(Caution("cloud-at-border", text))
        cautions += on_gaps(self._wide_gaps, self.areas_m2.max())
        cautions += on_pieces(self.areas_m2, self._detached_m2, self.times_s)
        if self.blocks[-1]:
            cautions.append(STILL_THERE)
        return cautions

    def bounds_of(self, block: NodeBlock) -> Bounds:
        x, y = self.x[block.columns], self.y[block.rows]
        return x[0], y[0], x[-1], y[-1]

    def block_round(self, first: int, stop: int) -> NodeBlock | None:
        """The least block that holds the cloud in some successive frames."""
        blocks = [block for block in self.blocks[max(first, 0) : stop] if block]
        if not blocks:
            return None
        return NodeBlock(
            first_column=min(block.first_column for block in blocks),
            first_row=min(block.first_row for block in blocks),
            stop_column=max(block.stop_column for block in blocks),
            stop_row=max(block.stop_row for block in blocks),
        )

    def read_cropped(self, index: int) -> Surface | None:
        """Read again a frame that was not kept."""
        if self._block_needed(index) is None:
            return None
        return self._cropped(index, next(self._read(index, index + 1)))

    def read_whole(self) -> Iterator[Surface]:
        """Read every frame again, with the gas that is under the LFL."""
        for frame in self._read(0, None):
            yield Surface(floats(self._fractions(frame)), self.x, self.y)

    def _scan(self) -> None:
        previous = None
        for index, frame in enumerate(self._read(0, None)):
            self._measure(index, frame)
            if previous is not None:
                self._measure_gap(index, previous, frame)
                self._keep(index - 1, previous)  # only now is it known how much of it is needed
            previous = frame
        self._keep(index, frame)

    def _measure(self, index: int, frame: RawFrame) -> None:
        """Note where a frame is flammable, its size, and what is doubtful about it."""
        tight = self._block_in_cloud(frame)
        if tight is None:
            self.blocks.append(None)
            return
        block = self._widened(tight)
        self.blocks.append(block)
        self._reaches_border |= self._is_at_border(tight)

        in_cloud = self._is_in_cloud(frame[tight.rows, tight.columns])
        node_areas_m2 = self._node_areas_m2(tight)
        self._detached_m2[index] = detached_node_area_m2(in_cloud, node_areas_m2)

        area_m2 = node_areas_m2[in_cloud].sum()
        west, south, east, north = self.bounds_of(block)
        length_m = max(east - west, north - south)
        self.areas_m2[index] = area_m2
        self.inradius_m = max(self.inradius_m, area_m2 / length_m / _AREA_PER_LENGTH_AND_INRADIUS)

    def _measure_gap(self, index: int, previous: RawFrame, frame: RawFrame) -> None:
        """Note whether the cloud has moved too far since the previous frame."""
        block = self.block_round(index - 1, index + 1)
        if block is None or not all(self.blocks[index - 1 : index + 1]):
            return
        gap = wide_gap(
            before=self._is_in_cloud(previous[block.rows, block.columns]),
            after=self._is_in_cloud(frame[block.rows, block.columns]),
            nodes=Nodes(self.x[block.columns], self.y[block.rows], self._node_areas_m2(block)),
            seconds=float(self.times_s[index] - self.times_s[index - 1]),
        )
        if gap is not None:
            self._wide_gaps.append(gap)

    def _node_areas_m2(self, block: NodeBlock) -> Floats:
        return np.outer(self._row_widths_m[block.rows], self._column_widths_m[block.columns])

    def _block_in_cloud(self, frame: RawFrame) -> NodeBlock | None:
        # The greatest raw value is the greatest fraction, so only one for each row and column need be converted.
        rows = np.flatnonzero(self._is_in_cloud(frame.max(axis=1)))
        if not len(rows):
            return None
        band = frame[rows[0] : rows[-1] + 1]
        columns = np.flatnonzero(self._is_in_cloud(band.max(axis=0)))
        return NodeBlock(
            first_column=int(columns[0]),
            first_row=int(rows[0]),
            stop_column=int(columns[-1]) + 1,
            stop_row=int(rows[-1]) + 1,
        )

    def _widened(self, block: NodeBlock) -> NodeBlock:
        """With the next node all round, since the outline lies on the way to it."""
        return NodeBlock(
            first_column=max(block.first_column - 1, 0),
            first_row=max(block.first_row - 1, 0),
            stop_column=min(block.stop_column + 1, len(self.x)),
            stop_row=min(block.stop_row + 1, len(self.y)),
        )

    def _is_at_border(self, block: NodeBlock) -> bool:
        at_start = block.first_column == 0 or block.first_row == 0
        at_end = block.stop_column == len(self.x) or block.stop_row == len(self.y)
        return at_start or at_end

    def _keep(self, index: int, frame: RawFrame) -> None:
        if self._kept_bytes >= _KEPT_BYTES:
            return
        cropped = self._cropped(index, frame)
        self.kept[index] = cropped
        if cropped is not None:
            self._kept_bytes += cropped.values.nbytes

    def _block_needed(self, index: int) -> NodeBlock | None:
        """Wherever a frame or a neighbour is in the cloud: no crossing of the LFL depends on the rest of it."""
        return self.block_round(index - 1, index + 2)

    def _cropped(self, index: int, frame: RawFrame) -> Surface | None:
        block = self._block_needed(index)
        if block is None:
            return None
        fractions = self._fractions(frame[block.rows, block.columns])
        return Surface(floats(fractions), self.x[block.columns], self.y[block.rows])

    def _fractions(self, values: RawFrame) -> Floats:
        return self._to_fraction(values.astype(float))

    def _is_in_cloud(self, values: RawFrame) -> Bools:
        return self._fractions(values) >= self.lfl
