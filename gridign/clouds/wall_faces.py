"""Put walls on the faces between cells.

A wall stands on a face if it crosses the line between the middles of the face's two cells. Gas moves only along those
lines, so none can slip past a wall that runs on a diagonal, and a closed bund stays closed whatever its shape.
"""

import numpy as np
import shapely

from gridign.base.arrays import Floats, Geometries

_NUDGE_CELLS = np.array([1.0e-6, 0.618e-6])
"""Walls are moved by this much along x and y, so that none passes exactly through the middle of a cell."""


def wall_heights_on_faces(
    walls: Geometries, heights_m: Floats, corner: tuple[float, float], cell_m: float, shape: tuple[int, int]
) -> tuple[Floats, Floats]:
    """The highest wall on each x face, as [row, column + 1], and on each y face, as [row + 1, column].

    `corner` is the south-west corner of a block of cells, and `shape` its rows and columns.
    """
    lines, wall_of_line = shapely.get_parts(walls, return_index=True)
    xy, line = shapely.get_coordinates(lines, return_index=True)
    in_cells = (xy - corner) / cell_m - 0.5 + _NUDGE_CELLS  # so the middles of cells are at whole numbers
    is_segment = line[:-1] == line[1:]
    start, end = in_cells[:-1][is_segment], in_cells[1:][is_segment]
    segment_heights_m = heights_m[wall_of_line[line[:-1][is_segment]]]

    row_count, column_count = shape
    on_x_faces = _on_faces_of_rows(start, end, segment_heights_m, row_count, column_count)
    on_y_faces = _on_faces_of_rows(start[:, ::-1], end[:, ::-1], segment_heights_m, column_count, row_count)
    return on_x_faces, np.ascontiguousarray(on_y_faces.T)


def _on_faces_of_rows(start: Floats, end: Floats, heights_m: Floats, row_count: int, column_count: int) -> Floats:
    """As [row, column + 1]: the highest segment to cross each row's line of middles, between each two of them."""
    on_faces = np.zeros((row_count, column_count + 1))
    for (x0, y0), (x1, y1), height_m in zip(start, end, heights_m, strict=True):
        first_row, end_row = np.clip(np.ceil(sorted([y0, y1])), 0, row_count).astype(int)
        rows = np.arange(first_row, end_row)
        faces = np.ceil(x0 + (x1 - x0) * ((rows - y0) / (y1 - y0))).astype(int)
        is_inner = (faces > 0) & (faces < column_count)
        np.maximum.at(on_faces, (rows[is_inner], faces[is_inner]), height_m)
    return on_faces
