"""A layer on one block of cells, and the step that moves it on in time."""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.layer import entrainment, fluxes, momentum, survey
from gridign.kernels.layer.state import NO_WALL, RINGS, Air, Cells, Closure, Faces

_COURANT = 0.7
"""The share of a cell that the fastest signal may cross in a step."""


class Bed(NamedTuple):
    """What the layer lies on. Each array is [row, column], with row 0 southmost."""

    dx: float
    z: Floats
    west_crest: Floats
    """The level of the top of the wall on each cell's west face; or NO_WALL, or CLOSED."""
    south_crest: Floats

    @classmethod
    def open(cls, dx: float, z: Floats) -> "Bed":
        """With no walls or buildings."""
        return cls(dx, z, np.full(z.shape, NO_WALL), np.full(z.shape, NO_WALL))


class Inflow(NamedTuple):
    """A steady source."""

    rows: np.ndarray
    columns: np.ndarray
    q: Floats
    """For each of those cells, the volume that enters per unit area, in m/s."""
    reduced_gravity: float


class Layer:
    """It starts empty. `downwind` is the wind's unit vector, eastwards and northwards."""

    def __init__(self, bed: Bed, air: Air, closure: Closure, downwind: tuple[float, float] = (1.0, 0.0)) -> None:
        self.dx = float(bed.dx)
        self.shape = rows, columns = bed.z.shape
        self.air = air
        self.closure = closure
        self.cells = Cells(_flat(bed.z), *np.zeros((len(Cells._fields) - 1, rows * columns)))
        self.east = _still_faces(1, downwind[0], bed.west_crest)
        self.north = _still_faces(columns, downwind[1], bed.south_crest)
        self.lost = 0.0
        """The b that has left over the edge, times its area."""

        is_rim = np.ones(self.shape, bool)
        is_rim[RINGS:-RINGS, RINGS:-RINGS] = False
        self._rim = np.flatnonzero(is_rim)
        self._first = np.full(rows, columns, np.int64)
        self._stop = np.zeros(rows, np.int64)
        self._room_for_active = np.empty(rows * columns, np.int64)
        self.active = self._room_for_active[:0]
        """The cells that are worked on: each row's span of those that have been wet, and their neighbours."""

    @property
    def h(self) -> Floats:
        """The depth, as [row, column]."""
        return self.cells.h.reshape(self.shape)

    @property
    def b(self) -> Floats:
        """g' h, as [row, column]."""
        return self.cells.b.reshape(self.shape)

    def pour(self, rows: np.ndarray, columns: np.ndarray, depth_m: Floats, reduced_gravity: Floats | float) -> None:
        """Add gas at rest to some cells, which must be clear of the edge."""
        self.h[rows, columns] += depth_m
        self.b[rows, columns] += reduced_gravity * depth_m
        np.minimum.at(self._first, rows, columns)
        np.maximum.at(self._stop, rows, columns + 1)
        self._find_active(has_grown=True)

    def take_over(self, smaller: "Layer", first_row: int, first_column: int) -> None:
        """Carry on from a layer whose block lies within this one, from that row and column."""
        rows = slice(first_row, first_row + smaller.shape[0])
        columns = slice(first_column, first_column + smaller.shape[1])
        for own, theirs in zip(self._lasting(), smaller._lasting(), strict=True):
            own.reshape(self.shape)[rows, columns] = theirs.reshape(smaller.shape)
        has_span = smaller._stop > 0
        self._first[rows][has_span] = first_column + smaller._first[has_span]
        self._stop[rows][has_span] = first_column + smaller._stop[has_span]
        self.lost = smaller.lost
        self._find_active(has_grown=True)

    def step(self, most_s: float, inflow: Inflow | None = None) -> float:
        """Move on by as long as is stable, up to `most_s`, and return that time."""
        cells, east, north = self.cells, self.east, self.north
        dt = min(float(most_s), self._stable_s(inflow))

        fluxes.find_fluxes(self.active, cells, east, self.closure)
        fluxes.find_fluxes(self.active, cells, north, self.closure)
        fluxes.transport(self.active, cells, east, north, self.closure, self.dx, dt)
        self._empty_rim()  # before any span is widened: a wet cell of the rim would take one off the block
        if inflow is not None:
            self.pour(inflow.rows, inflow.columns, inflow.q * dt, inflow.reduced_gravity)

        entrainment.entrain(self.active, cells, east, north, self.air, self.closure, dt)
        entrainment.find_deepening(self.active, cells, east, north, self.dx)
        self._find_active()

        momentum.accelerate(self.active, cells, east, north, self.closure, self.dx, dt)
        momentum.accelerate(self.active, cells, north, east, self.closure, self.dx, dt)
        momentum.adopt(self.active, east)
        momentum.adopt(self.active, north)
        return dt

    def _stable_s(self, inflow: Inflow | None) -> float:
        reach_m = _COURANT * self.dx
        fastest_m_s = survey.fastest_signal(self.active, self.cells, self.east, self.north, self.closure.dry_m)
        stable_s = reach_m / fastest_m_s if fastest_m_s else np.inf
        if inflow is None:
            return stable_s
        # The gas that enters in one step makes a wave of its own, whose speed is sqrt(2 g_s q dt).
        of_source_s = np.cbrt(reach_m**2 / (2 * inflow.reduced_gravity * inflow.q.max()))
        return min(stable_s, float(of_source_s))

    def _empty_rim(self) -> None:
        self.lost += float(self.cells.b[self._rim].sum()) * self.dx**2
        self.cells.h[self._rim] = 0.0
        self.cells.b[self._rim] = 0.0

    def _find_active(self, has_grown: bool = False) -> None:
        columns = self.shape[1]
        has_grown |= survey.widen_spans(self.cells.h, self.closure.dry_m, self._first, self._stop, columns)
        if has_grown:
            count = survey.list_spans(self._first, self._stop, columns, self._room_for_active)
            self.active = self._room_for_active[:count]

    def _lasting(self) -> list[Floats]:
        """The arrays that one step hands to the next."""
        return [self.cells.h, self.cells.b, self.cells.a, self.east.u, self.north.u]


def _flat(values: Floats) -> Floats:
    return np.array(values, float).ravel()


def _still_faces(stride: int, downwind: float, crest: Floats) -> Faces:
    u, u_new, flux_h, flux_b, flux_m = np.zeros((5, crest.size))
    return Faces(
        stride=stride,
        downwind=float(downwind),
        crest=_flat(crest),
        u=u,
        u_new=u_new,
        flux_h=flux_h,
        flux_b=flux_b,
        flux_m=flux_m,
    )
