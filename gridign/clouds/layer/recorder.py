"""Which moments of a layer are kept as frames: often while its outline moves, and seldom while it rests."""

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.clouds.layer.ground import Block
from gridign.clouds.layer.solution import LEAST_DEPTH_M, Frame
from gridign.kernels.layer.step import Layer

_MOST_CHANGE = 0.05
"""Of the cloud's greatest area so far: the ground that it may gain and lose between frames."""
_LEAST_CHANGE = 4
"""In cells."""
_WORTH_KEEPING = 0.02
"""Of the LFL. Leaner gas does next to nothing to fill a room."""


class Recorder:
    """`pure_g` is the pure fuel's reduced gravity, and `lfl_share` its share of the volume at the cloud's outline."""

    def __init__(self, pure_g: float, lfl_share: float) -> None:
        self.frames: list[Frame] = []
        self._pure_g = pure_g
        self._lfl_share = lfl_share
        self._most_cells = 0

    def keep(self, time_s: float, layer: Layer, block: Block) -> None:
        share = self._share(layer)
        part = block.part_round(share >= _WORTH_KEEPING * self._lfl_share) or Block.round_release(0)
        cells = part.within(block)
        fuel_m = layer.b[cells] / self._pure_g
        self.frames.append(Frame(time_s, part, layer.h[cells].astype(np.float32), fuel_m.astype(np.float32)))
        self._last_block = block
        self._was_in_cloud: Bools = share >= self._lfl_share
        self._most_cells = max(self._most_cells, int(np.count_nonzero(self._was_in_cloud)))

    def has_moved(self, layer: Layer, block: Block) -> bool:
        """Whether the cloud has changed enough since the last frame to need another."""
        changed = self._share(layer) >= self._lfl_share
        changed[self._last_block.within(block)] ^= self._was_in_cloud
        return int(np.count_nonzero(changed)) >= max(_MOST_CHANGE * self._most_cells, _LEAST_CHANGE)

    def _share(self, layer: Layer) -> Floats:
        return layer.b / (self._pure_g * np.maximum(layer.h, LEAST_DEPTH_M))
