"""Signed-area accumulation, on edges and rows that can be followed by hand."""

import numpy as np
from pytest import approx

from gridign.kernels import raster

NX, NY = 6, 2
ROOM = 20


def pieces_of(*edges):
    pieces = raster.Pieces(
        cell=np.empty(ROOM, np.int64),
        edge=np.empty(ROOM, np.int32),
        own_area=np.empty(ROOM),
        carried_area=np.empty(ROOM),
        length=np.empty(ROOM),
        ends=np.empty((ROOM, 4)),
    )
    count = raster.split_edges(np.array(edges, float), NX, NY, pieces)
    return raster.Pieces._make(column[:count] for column in pieces)


def sum_of_a_block(is_area=True, room=ROOM):
    """Channel 1 fills row 0 from x = 1.25 to x = 4.5. Returns the strips, and the number of their entries."""
    additions = raster.Additions(
        cell=np.array([1, 4], np.int64),
        channel=np.array([1, 1], np.int32),
        own=np.array([0.75, -0.5]),
        carried=np.array([1.0, -1.0]),
    )
    strips = raster.Strips(
        row_start=np.zeros(NY + 1, np.int32),
        strip_column=np.zeros(ROOM, np.int32),
        entry_start=np.zeros(ROOM, np.int32),
        entry_channel=np.zeros(room, np.int32),
        entry_amount=np.zeros(room),
    )
    strip_count, entry_count = raster.sum_rows(additions, np.array([True, is_area]), np.full(2, 1e-10), NX, strips)
    return strips._replace(strip_column=strips.strip_column[:strip_count]), entry_count


def amounts_of(channel, strips, entry_count):
    return strips.entry_amount[:entry_count][strips.entry_channel[:entry_count] == channel]


def test_an_edge_is_cut_at_every_grid_line():
    pieces = pieces_of((0.5, 0.5, 2.5, 1.5))  # meets x = 1, y = 1 and x = 2 at its quarters
    assert pieces.cell.tolist() == [0, 1, NX + 1, NX + 2]
    assert pieces.length == approx(np.hypot(2, 1) / 4)


def test_a_piece_knows_its_ends_within_its_cell():
    assert pieces_of((0.5, 0.5, 2.5, 1.5)).ends[2] == approx([0.5, 0, 1, 0.25])


def test_a_falling_edge_adds_the_area_to_its_east():
    pieces = pieces_of((1.25, 0.8, 1.25, 0.2))
    assert pieces.own_area == approx([0.6 * 0.75])
    assert pieces.carried_area == approx([0.6])


def test_an_anticlockwise_ring_within_a_cell_adds_its_area_there_and_nothing_beyond():
    pieces = pieces_of((0.1, 0.1, 0.9, 0.1), (0.9, 0.1, 0.1, 0.7), (0.1, 0.7, 0.1, 0.1))
    assert pieces.own_area.sum() == approx(0.8 * 0.6 / 2)
    assert pieces.carried_area.sum() == approx(0)


def test_an_edge_on_the_east_border_belongs_to_the_last_column():
    assert pieces_of((NX, 0, NX, 1)).cell.tolist() == [NX - 1]


def test_like_cells_make_one_strip():
    strips, _ = sum_of_a_block()
    assert strips.strip_column.tolist() == [0, 1, 2, 4, 5, 0]
    assert strips.row_start.tolist() == [0, 5, 6]


def test_an_amount_is_carried_east_until_the_far_edge():
    assert amounts_of(1, *sum_of_a_block()) == approx([0.75, 1, 0.5])


def test_the_background_loses_what_an_area_gains():
    assert amounts_of(raster.BACKGROUND, *sum_of_a_block()) == approx([1, 1 - 0.75, 1 - 0.5, 1, 1])


def test_the_background_loses_nothing_to_other_channels():
    assert amounts_of(raster.BACKGROUND, *sum_of_a_block(is_area=False)) == approx([1] * 6)


def test_entries_for_which_there_is_no_room_are_still_counted():
    _, entry_count = sum_of_a_block(room=2)
    assert entry_count == 3 + 5  # of the block, and of the background
