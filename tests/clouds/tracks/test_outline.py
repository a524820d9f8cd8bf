"""How one outline morphs into the next."""

import shapely
from helpers import PUMP, q, run, warned
from pytest import approx
from sample_clouds import PUMPS, flame_at, pump_at

from gridign.clouds import Outlines

BODY = shapely.Point(0, 0).buffer(30)
GROWS_AN_ARM = Outlines({0: BODY, 60: BODY | shapely.box(0, -3, 300, 3)})


def test_outlines_that_do_not_overlap_get_a_warning():
    cloud = Outlines({0: shapely.box(0, 0, 9, 9), 5: shapely.box(20, 0, 29, 9)})
    assert warned(run(PUMPS, cloud), "do not overlap")


def test_a_piece_that_vanishes_does_not_drag_the_rest():
    ring = shapely.box(-50, -50, 50, 50) - shapely.box(-20, -20, 20, 20)
    speck = shapely.box(300, 0, 320, 20)
    result = run(PUMPS, Outlines({0: ring | speck, 60: ring}))
    assert result.swept_area_m2 == approx(ring.area + speck.area, rel=0.01)


def test_a_body_stays_put_while_an_arm_grows_from_it():
    assert run(pump_at(x=0, y=25), GROWS_AN_ARM).p_delayed == approx(1 - q(60, **PUMP))


def test_a_body_does_not_stretch_along_the_arm_that_grows_from_it():
    assert run(flame_at(x=70, y=15), GROWS_AN_ARM).p_delayed == 0
