"""A cloud in separate pieces. A fire in one would not spread to the rest, but the model burns them all."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Bools, Floats
from gridign.errors import Caution

_SPECKS = 0.01
"""Of the cloud's greatest area: what lies apart from its largest piece is of no account up to this."""
_TOUCHING_M = 1e-3
_WITH_DIAGONALS = np.ones((3, 3), bool)


def detached_area_m2(outline: BaseGeometry) -> float:
    """The area of all but the largest piece. Polygons that touch are one piece."""
    if shapely.get_num_geometries(outline) < 2:
        return 0.0
    areas_m2 = shapely.area(shapely.get_parts(outline.buffer(_TOUCHING_M, quad_segs=1)))
    return float(areas_m2.sum() - areas_m2.max())


def detached_node_area_m2(in_cloud: Bools, node_areas_m2: Floats) -> float:
    """The same for nodes, as [y, x], of which some are in the cloud."""
    from scipy import ndimage  # slow to import, and needed only for a field

    piece_of_node, count = ndimage.label(in_cloud, _WITH_DIAGONALS)
    if count < 2:
        return 0.0
    areas_m2 = np.bincount(piece_of_node[in_cloud], node_areas_m2[in_cloud])
    return float(areas_m2.sum() - areas_m2.max())


def on_pieces(areas_m2: Floats, detached_m2: Floats, times_s: Floats | None = None) -> list[Caution]:
    """From each frame's area, and how much of that is apart from its largest piece. A footprint has no times."""
    worst = int(np.argmax(detached_m2))
    if detached_m2[worst] <= _SPECKS * areas_m2.max():
        return []
    when = "" if times_s is None else f" at {times_s[worst]:g} s"
    text = (
        f"the cloud is in separate pieces, with {detached_m2[worst] / areas_m2[worst]:.0%} of it outside the "
        f"largest{when}; all of them are counted as burning, whichever is lit"
    )
    return [Caution("cloud-in-pieces", text)]


def on_outline_pieces(outlines: Sequence[BaseGeometry], times_s: Floats | None = None) -> list[Caution]:
    """The same from the frames' outlines."""
    detached_m2 = np.array([detached_area_m2(outline) for outline in outlines])
    return on_pieces(shapely.area(outlines), detached_m2, times_s)
