"""The new velocity on each face, between a cell L and the next, R.

    d(m u)/dt + div(m u u) = -grad(b h / 2) - b grad z + c (|a| a - |u| u) + w a - k D (u - a)

The terms that slow the gas are taken at the new velocity, so that a film of any thinness is stable. Summed across a
front, the last term gives it a speed of Fr sqrt(b), so no front has to be tracked.
"""

import math

from gridign.base.arrays import Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.layer.state import Cells, Closure, Faces


@kernel
def accelerate(active: Ints, cells: Cells, faces: Faces, other: Faces, closure: Closure, dx: float, dt: float) -> None:
    """Write `faces.u_new`. The `other` faces are those at right angles."""
    z, h, b = cells.z, cells.h, cells.b
    for face in active:
        left = face - faces.stride
        right = face
        faces.u_new[face] = 0.0
        deeper = max(h[left], h[right])
        if deeper < closure.dry_m:
            continue

        crest = faces.crest[face]
        if crest == -math.inf:
            push = _push(h[left], b[left], h[right], b[right], rise=min(max(z[right] - z[left], -dx), dx))
        elif max(z[left] + h[left], z[right] + h[right]) > crest:
            push = _thrust_over(crest - z[left], h[left], b[left]) - _thrust_over(crest - z[right], h[right], b[right])
        else:
            continue

        # On the face: plain means of m, w and D, and means of a and c by depth.
        h_sum = h[left] + h[right]
        m_old = (cells.m_old[left] + cells.m_old[right]) / 2
        m_new = (h_sum + (b[left] + b[right]) / closure.gravity) / 2
        w = (cells.w[left] + cells.w[right]) / 2
        deepening = (cells.deepening[left] + cells.deepening[right]) / 2
        a = (h[left] * cells.a[left] + h[right] * cells.a[right]) / h_sum
        c = (h[left] * cells.c[left] + h[right] * cells.c[right]) / h_sum

        # k D. The last factor is 1 within the layer and 2 at a front, which would otherwise run 12 % too fast.
        resistance = closure.front_resistance * deepening * 2 * deeper / h_sum
        from_wind = (w + resistance + c * a) * a * faces.downwind
        momentum = m_old * faces.u[face] + dt * ((push - _outflow(faces, other, face)) / dx + from_wind)
        u_across = (other.u[left] + other.u[right] + other.u[left + other.stride] + other.u[right + other.stride]) / 4
        u = _after_drag(momentum, inertia=m_new + resistance * dt, drag=c * dt, u_across=u_across)

        upwind = left if u > 0 else right
        if h[upwind] >= closure.dry_m:
            faces.u_new[face] = u


@kernel
def adopt(active: Ints, faces: Faces) -> None:
    """Take up the new velocities, once those of both directions are known."""
    for face in active:
        faces.u[face] = faces.u_new[face]


@helper
def _push(h_left: float, b_left: float, h_right: float, b_right: float, rise: float) -> float:
    """-grad(b h / 2) - b grad z, times dx. The two cancel exactly under a level pond."""
    return -(b_right * h_right - b_left * h_left) / 2 - (b_left + b_right) / 2 * rise


@helper
def _thrust_over(wall_m: float, h: float, b: float) -> float:
    """g' d^2 / 2, for the depth d of a cell's gas that stands over a wall of this height."""
    d = min(h - wall_m, h)
    if d <= 0:
        return 0.0
    return b / h * d**2 / 2


@helper
def _outflow(faces: Faces, other: Faces, face: int) -> float:
    """div(m u u) times dx: the momentum that leaves the four sides of a box centred on the face."""
    along, across = faces.stride, other.stride
    left = face - along
    u = faces.u
    ahead = _carried((faces.flux_m[face] + faces.flux_m[face + along]) / 2, u[face], u[face + along])
    behind = _carried((faces.flux_m[left] + faces.flux_m[face]) / 2, u[left], u[face])
    far_side = _carried((other.flux_m[left + across] + other.flux_m[face + across]) / 2, u[face], u[face + across])
    near_side = _carried((other.flux_m[left] + other.flux_m[face]) / 2, u[face - across], u[face])
    return ahead - behind + far_side - near_side


@helper
def _carried(flux_m: float, u_before: float, u_after: float) -> float:
    """A flux of m, times the velocity upwind of it."""
    return flux_m * (u_before if flux_m > 0 else u_after)


@helper
def _after_drag(momentum: float, inertia: float, drag: float, u_across: float) -> float:
    """The u for which (inertia + drag |u|) u = momentum. The speed is found first as if there were no cross flow."""
    speed = 2 * abs(momentum) / (inertia + math.sqrt(inertia**2 + 4 * drag * abs(momentum)))
    return momentum / (inertia + drag * math.sqrt(speed**2 + u_across**2))
