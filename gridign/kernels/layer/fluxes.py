"""What crosses each face, and what that does to each cell: the left-hand sides of the equations for h and b."""

from gridign.base.arrays import Ints
from gridign.kernels.jit import kernel
from gridign.kernels.layer.state import Cells, Closure, Faces


@kernel
def find_fluxes(active: Ints, cells: Cells, faces: Faces, closure: Closure) -> None:
    """The flux of h is u times the upwind depth, and it carries the upwind cell's g'."""
    for face in active:
        u = faces.u[face]
        upwind = face - faces.stride if u > 0 else face
        h = cells.h[upwind]
        flux_h = 0.0
        flux_b = 0.0
        if h >= closure.dry_m:
            over_crest = cells.z[upwind] + h - faces.crest[face]  # only this part passes a wall
            flux_h = u * min(max(over_crest, 0.0), h)
            flux_b = flux_h * cells.b[upwind] / h
        faces.flux_h[face] = flux_h
        faces.flux_b[face] = flux_b
        faces.flux_m[face] = flux_h + flux_b / closure.gravity


@kernel
def transport(active: Ints, cells: Cells, east: Faces, north: Faces, closure: Closure, dx: float, dt: float) -> None:
    """dh/dt = -div(h u) and db/dt = -div(b u). What one cell loses the next gains, so no fuel is lost."""
    for cell in active:
        to_east = cell + east.stride
        to_north = cell + north.stride
        div_hu = (east.flux_h[to_east] - east.flux_h[cell] + north.flux_h[to_north] - north.flux_h[cell]) / dx
        div_bu = (east.flux_b[to_east] - east.flux_b[cell] + north.flux_b[to_north] - north.flux_b[cell]) / dx

        cells.h_old[cell] = cells.h[cell]
        cells.m_old[cell] = cells.h[cell] + cells.b[cell] / closure.gravity
        cells.inflow[cell] = -div_hu
        cells.h[cell] -= dt * div_hu
        cells.b[cell] -= dt * div_bu
