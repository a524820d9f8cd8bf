"""Follow a layer from its release to its end, on a block of cells that grows with it."""

import math
from dataclasses import dataclass, field

import numpy as np

from gridign.base.limits import Limits
from gridign.clouds.layer.feed import SHUT_OUT_CELLS, Feed, Footing, footing
from gridign.clouds.layer.ground import Block, Ground
from gridign.clouds.layer.recorder import Recorder
from gridign.clouds.layer.solution import LEAST_DEPTH_M, Solution
from gridign.clouds.relief import ReliefCells
from gridign.kernels.box import GRAVITY, wind_shape
from gridign.kernels.layer.state import RINGS, Air, Closure
from gridign.kernels.layer.step import Inflow, Layer
from gridign.physics.atmosphere import WIND_HEIGHT_M

_LEAST_SHAPE = 2.5
"""The log law would give a film no wind, and endless drag."""
_ROOT_DEPTH_STEP = 0.01
_DEEPEST_M = 400.0
"""The wind's shape is tabled up to this depth."""
_TRACE = 1e-3
"""Of the LFL. Leaner gas takes in no more air."""
_WORTH_FOLLOWING = 0.25
"""Of the LFL: the block grows before gas as rich as this can leave it."""
_STEPS_BETWEEN_LOOKS = 2
_MARGIN = RINGS + _STEPS_BETWEEN_LOOKS + 2
"""In cells, between that gas and the block's edge. Gas goes no more than a cell in a step."""
_FEWEST_FRAMES = 40
_ROUND_FRAMES = 2
"""Cells of clean air."""
_SMALLER = "give a larger cell_m or an earlier end_s"


def air_of(wind_m_s: float, roughness_m: float, inverse_obukhov: float) -> Air:
    """S = max(U / u* at h / e, 2.5), for a wind that is given at 10 m."""
    depths_m = np.arange(0, math.sqrt(_DEEPEST_M), _ROOT_DEPTH_STEP) ** 2
    shape = [wind_shape(depth_m / math.e, float(roughness_m), inverse_obukhov) for depth_m in depths_m.tolist()]
    return Air(
        friction_m_s=wind_m_s / wind_shape(WIND_HEIGHT_M, float(roughness_m), inverse_obukhov),
        shape=np.maximum(shape, _LEAST_SHAPE),
        root_depth_step=_ROOT_DEPTH_STEP,
    )


@dataclass(frozen=True, kw_only=True)
class Problem:
    """All that decides a layer."""

    sudden: Feed | None = None
    steady: Feed | None = None
    pure_g: float
    """g0', the reduced gravity of the pure fuel at the source, in m/s2."""
    lfl_share: float
    """The fuel's share of the volume at the cloud's outline, before it warms."""
    ground: Ground
    air: Air
    downwind: tuple[float, float] = (1.0, 0.0)
    mixing: float = 1.0
    end_s: float
    limits: Limits = field(default_factory=Limits)

    @property
    def feeds(self) -> list[Feed]:
        return [feed for feed in (self.sudden, self.steady) if feed is not None]

    @property
    def closure(self) -> Closure:
        return Closure(
            gravity=GRAVITY,
            stirring=self.mixing * Closure().stirring,
            least_depth_m=LEAST_DEPTH_M,
            trace_g=_TRACE * self.lfl_share * self.pure_g,
        )


def solve(problem: Problem) -> Solution:
    """Until `end_s`, or until no gas is left that could ever be flammable."""
    return _Solver(problem).solve()


class _Solver:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._cell_m = problem.ground.cell_m
        self._time_s = 0.0
        self._step_count = 0
        self._fed_until_s = problem.steady.duration_s if problem.steady else 0.0
        self._recorder = Recorder(problem.pure_g, problem.lfl_share)

        widest_m = max(feed.radius_m for feed in problem.feeds)
        self._block = Block.round_release(math.ceil(widest_m / self._cell_m) + SHUT_OUT_CELLS + _MARGIN)
        self._check_size(self._block)
        relief = problem.ground.relief_on(self._block)
        bed = problem.ground.bed(self._block, relief)
        is_building = np.zeros(self._block.shape, bool) if relief is None else relief.is_building
        self._footings: dict[Feed, Footing] = {
            feed: footing(feed.radius_m, self._block, bed, is_building) for feed in problem.feeds
        }
        self._layer = Layer(bed, problem.air, problem.closure, problem.downwind)
        if problem.sudden is not None:
            self._layer.pour(*self._spread(problem.sudden, problem.sudden.volume_m3))

    def solve(self) -> Solution:
        self._keep_frame()
        is_over = False
        while not is_over:
            due_s = self._next_frame_due_s()
            for _ in range(_STEPS_BETWEEN_LOOKS):
                if self._time_s < due_s:
                    self._step(due_s)
            is_over = self._time_s >= self._problem.end_s or self._is_spent()
            if is_over or self._time_s >= due_s or self._recorder.has_moved(self._layer, self._block):
                self._keep_frame()
            self._make_room()
        return self._solution()

    def _next_frame_due_s(self) -> float:
        """There is one where the feed stops, so that no step spans that time."""
        end_s = self._problem.end_s
        due_s = min(self._recorder.frames[-1].time_s + end_s / _FEWEST_FRAMES, end_s)
        if self._time_s < self._fed_until_s:
            return min(due_s, self._fed_until_s)
        return due_s

    def _step(self, until_s: float) -> None:
        self._step_count += 1
        self._problem.limits.check("max_layer_steps", self._step_count, "the shallow layer's count of steps", _SMALLER)
        steady = self._problem.steady
        inflow = None
        if steady is not None and self._time_s < self._fed_until_s:
            inflow = self._spread(steady, steady.volume_m3 / steady.duration_s)
        left_s = until_s - self._time_s
        dt = self._layer.step(left_s, inflow)
        self._time_s = until_s if dt == left_s else self._time_s + dt

    def _spread(self, feed: Feed, amount: float) -> Inflow:
        """A volume, or a volume in each second, per unit area of each cell under a feed."""
        rows, columns, shares = self._footings[feed]
        return Inflow(
            rows=rows - self._block.south,
            columns=columns - self._block.west,
            q=amount * shares / self._cell_m**2,
            reduced_gravity=feed.reduced_gravity,
        )

    def _richer_than(self, share_of_lfl: float) -> Block | None:
        """Round the gas that is this rich within the layer, however thin that is: it may yet gather in a hollow."""
        layer = self._layer
        least_g = share_of_lfl * self._problem.lfl_share * self._problem.pure_g
        return self._block.part_round((layer.b >= least_g * layer.h) & (layer.h >= layer.closure.dry_m))

    def _is_spent(self) -> bool:
        """Gas never grows richer."""
        return self._time_s >= self._fed_until_s and self._richer_than(1.0) is None

    def _make_room(self) -> None:
        followed = self._richer_than(_WORTH_FOLLOWING)
        if followed is None:
            return
        block = self._block.grown_to_hold(followed.widened(_MARGIN))
        if block == self._block:
            return
        self._check_size(block)
        problem = self._problem
        bed = problem.ground.bed(block, problem.ground.relief_on(block))
        layer = Layer(bed, problem.air, problem.closure, problem.downwind)
        rows, columns = self._block.within(block)
        layer.take_over(self._layer, rows.start, columns.start)
        self._layer = layer
        self._block = block

    def _check_size(self, block: Block) -> None:
        what = f"the shallow layer's count of {self._cell_m:g} m cells"
        self._problem.limits.check("max_layer_cells", math.prod(block.shape), what, _SMALLER)

    def _keep_frame(self) -> None:
        self._recorder.keep(self._time_s, self._layer, self._block)
        frame_count = len(self._recorder.frames)
        self._problem.limits.check("max_frames", frame_count, "the shallow layer's count of frames", _SMALLER)

    def _solution(self) -> Solution:
        frames = self._recorder.frames
        block = frames[0].block
        for frame in frames:
            block = block.joined(frame.block)
        block, relief = self._with_buildings_beside(block)
        accounted_for = self._layer.b.sum() * self._cell_m**2 + self._layer.lost
        return Solution(
            cell_m=self._cell_m,
            block=block,
            frames=frames,
            relief=relief,
            step_count=self._step_count,
            fuel_balance=float(accounted_for / self._released()),
        )

    def _with_buildings_beside(self, with_gas: Block) -> tuple[Block, ReliefCells | None]:
        """A block with clean air all round, which holds every blocked cell that meets the gas of a smaller one."""
        rim = _ROUND_FRAMES
        while True:
            block = with_gas.widened(rim)
            self._check_size(block)
            relief = self._problem.ground.relief_on(block)
            if relief is None:
                return block, None
            has_gas = np.zeros(block.shape)
            has_gas[with_gas.within(block)] = 1
            meets_gas = relief.with_gas_at_buildings(has_gas)
            meets_gas[1:-1, 1:-1] = 0
            if not meets_gas.any():
                return block, relief
            rim *= 2

    def _released(self) -> float:
        """The volume so far, times its reduced gravity."""
        total = 0.0
        for feed in self._problem.feeds:
            share_out = min(self._time_s / feed.duration_s, 1.0) if feed.duration_s else 1.0
            total += share_out * feed.volume_m3 * feed.reduced_gravity
        return total
