"""A supplied cloud in separate pieces gets a warning, and one with specks does not."""

import numpy as np
import pytest
import shapely
from helpers import field
from sample_clouds import codes_of, propane_in

from gridign.clouds import Field, Footprint, Outlines

BODY = shapely.box(0, -50, 100, 50)
NODES = {"x": np.arange(-9.5, 200), "y": np.arange(-59.5, 60)}


def as_field(shape, value):
    return Field(field(lambda t, x, y: value * shapely.contains_xy(shape, x, y), [0, 60], **NODES))


KINDS = {
    "footprint": lambda shape: Footprint(shape, 60),
    "outlines": lambda shape: Outlines({0: BODY, 30: shape, 60: BODY}),
    "mask": lambda shape: as_field(shape, 1),
    "field": lambda shape: as_field(shape, 0.05),
}
each_kind = pytest.mark.parametrize("cloud_of", KINDS.values(), ids=KINDS)


@each_kind
def test_separate_pieces_are_said_to_burn_together(cloud_of):
    track = cloud_of(BODY | shapely.box(120, 0, 170, 50)).track(propane_in())
    (text,) = [caution.text for caution in track.cautions if caution.code == "cloud-in-pieces"]
    assert "20% of it outside the largest" in text  # 2,500 of 12,500 m2
    assert "all of them are counted as burning" in text


@each_kind
@pytest.mark.parametrize(
    "shape",
    [BODY | shapely.box(120, 0, 129, 9), BODY - shapely.box(20, -20, 60, 20)],
    ids=["a speck", "a hole"],
)
def test_one_body_gets_no_warning(cloud_of, shape):
    assert "cloud-in-pieces" not in codes_of(cloud_of(shape).track(propane_in()))


def test_pieces_that_touch_at_a_corner_are_one():
    touching = shapely.MultiPolygon([BODY, shapely.box(100, 50, 150, 100)])
    assert "cloud-in-pieces" not in codes_of(Footprint(touching, 60).track(propane_in()))


def test_the_last_shreds_of_a_large_cloud_are_of_no_account():
    shreds = shapely.box(10, 0, 15, 5) | shapely.box(50, 0, 55, 5)
    assert "cloud-in-pieces" not in codes_of(Outlines({0: BODY, 60: shreds}).track(propane_in()))
