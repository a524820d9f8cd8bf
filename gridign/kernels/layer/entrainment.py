"""What the air does to each cell: it drags on the layer, resists its deepening, and mixes in through its top.

c = 1 / S^2,    a = u* S,    with S the wind's shape at the layer's depth
w = 0.4 v / (1 + 0.11 b / v^2),    v^2 = u*^2 + 1.3^2 c |u|^2
D = max(0, -div(h u) + a . grad h)
"""

import math

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.layer.state import Air, Cells, Closure, Faces


@kernel
def entrain(active: Ints, cells: Cells, east: Faces, north: Faces, air: Air, closure: Closure, dt: float) -> None:
    """Find c, a and w, and deepen the layer by w dt."""
    for cell in active:
        h = cells.h[cell]
        b = cells.b[cell]
        shape = _interpolated(air.shape, math.sqrt(h) / air.root_depth_step)
        c = closure.drag / shape**2

        u_east = (east.u[cell] + east.u[cell + east.stride]) / 2
        u_north = (north.u[cell] + north.u[cell + north.stride]) / 2
        v_squared = air.friction_m_s**2 + closure.stirring**2 * c * (u_east**2 + u_north**2)
        is_more_than_a_trace = b > closure.trace_g * max(h, closure.least_depth_m)
        w = 0.0
        if is_more_than_a_trace and v_squared > 0:
            w = closure.entrainment * math.sqrt(v_squared) / (1 + closure.damping * b / v_squared)

        cells.c[cell] = c
        cells.a[cell] = air.friction_m_s * shape
        cells.w[cell] = w
        cells.h[cell] = h + w * dt


@kernel
def find_deepening(active: Ints, cells: Cells, east: Faces, north: Faces, dx: float) -> None:
    """D: how fast the layer deepens by its own flow, as seen from the moving air. It is large only at a front."""
    for cell in active:
        rise_east = _rise_downwind(cells.h_old, east.crest, cell, east.stride, east.downwind)
        rise_north = _rise_downwind(cells.h_old, north.crest, cell, north.stride, north.downwind)
        a_grad_h = cells.a[cell] * (rise_east + rise_north) / dx
        cells.deepening[cell] = max(cells.inflow[cell] + a_grad_h, 0.0)


@helper
def _rise_downwind(h: Floats, crest: Floats, cell: int, stride: int, downwind: float) -> float:
    """One direction's part of the rise in depth from the cell upwind. A step at a wall is no front."""
    upwind = cell - stride if downwind > 0 else cell + stride
    rise = abs(downwind) * (h[cell] - h[upwind])
    is_open = crest[max(cell, upwind)] == -math.inf
    return rise if is_open else 0.0


@helper
def _interpolated(table: Floats, position: float) -> float:
    """A table's value between two of its entries, or its last."""
    position = min(position, len(table) - 1.0)
    below = min(int(position), len(table) - 2)
    return table[below] + (position - below) * (table[below + 1] - table[below])
