"""The arrays and numbers that the layer's kernels share.

Every array is flat, row after row from the south-west. A face has the index of the cell to its east or north, so that
one kernel serves both directions. The outermost ring of cells is never worked on, and the next is emptied at each step.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats

RINGS = 2
"""Of cells round the edge that hold no gas."""
NO_WALL = -np.inf
"""The crest of an open face."""
CLOSED = np.inf
"""The crest of a building's face."""


class Cells(NamedTuple):
    """What is known at the middle of each cell."""

    z: Floats  # the ground, m
    h: Floats  # the depth, m
    b: Floats  # g' h, m2/s2
    h_old: Floats  # at the start of the step
    m_old: Floats  # h + b / g at the start of the step, m
    inflow: Floats  # -div(h u), m/s
    deepening: Floats  # D, m/s
    w: Floats  # the speed at which air enters through the top, m/s
    c: Floats  # the drag coefficient
    a: Floats  # the speed of the wind that the layer feels, m/s


class Faces(NamedTuple):
    """The faces that gas crosses in one direction: eastwards, or northwards."""

    stride: int  # from a cell's index to that of the next in this direction
    downwind: float  # the part of the wind's unit vector that lies in this direction
    crest: Floats  # the level of a wall's top, m; or NO_WALL, or CLOSED
    u: Floats  # m/s
    u_new: Floats
    flux_h: Floats  # h u, m2/s
    flux_b: Floats
    flux_m: Floats


class Air(NamedTuple):
    """The weather, as the layer feels it."""

    friction_m_s: float  # u*, which is 0 in a calm
    shape: Floats  # S, the wind over u*, for depths whose square roots are evenly spaced from 0
    root_depth_step: float  # that spacing, in m^(1/2)


class Closure(NamedTuple):
    """The model's coefficients. Those of entrainment and of the front are TWODEE's defaults."""

    gravity: float = 9.81  # g, m/s2
    drag: float = 1.0  # c S^2
    front_resistance: float = 0.5  # k = 1 / (2 Fr^2), for a front with a Froude number of 1
    entrainment: float = 0.4  # w / v in a layer with no weight
    damping: float = 0.11  # how strongly the layer's weight resists mixing
    stirring: float = 1.3  # the turbulence that the layer's own motion makes, over its friction velocity
    dry_m: float = 1e-3  # a cell under this depth keeps its gas, but gives none away
    least_depth_m: float = 0.8  # a thinner layer's fuel is taken as spread over this depth
    trace_g: float = 0.0  # gas whose g', so spread, is under this takes in no more air
