"""The sun's height, and Turner's classes."""

import numpy as np
import pytest
from pytest import approx

from gridign.physics.stability import CLASSES, KNOT_M_S, is_night, net_radiation_index, pasquill_class, sun_height_deg

CLEAR = 77777


def utc(*stamps):
    return np.array(stamps, "datetime64[m]")


@pytest.mark.parametrize(
    ("date", "declination_deg"), [("2021-03-22", 0), ("2021-06-21", 23.44), ("2021-12-21", -23.44)]
)
def test_the_sun_at_noon(date, declination_deg):
    # At 75 degrees west, noon is five hours after Greenwich's.
    assert sun_height_deg(utc(f"{date}T17:00"), lon=-75, lat=40) == approx([90 - 40 + declination_deg], abs=0.02)


def test_night_runs_from_an_hour_before_sunset_to_an_hour_after_sunrise():
    times = utc(*(f"2021-03-22T{time}" for time in ("06:50", "07:10", "16:50", "17:10")))  # the sun is up from 6 to 18
    assert is_night(times, lon=0, lat=50).tolist() == [True, False, False, True]


@pytest.mark.parametrize(
    ("sun_deg", "tenths", "ceiling_m", "index"),
    [
        (70, 10, 2000, 0),
        (-30, 10, 2000, 0),
        (-30, 10, np.nan, 0),
        (-30, 10, 3000, -1),
        (-30, 5, CLEAR, -1),
        (-30, 4, CLEAR, -2),
        (10, 0, CLEAR, 1),
        (20, 0, CLEAR, 2),
        (40, 0, CLEAR, 3),
        (70, 5, 500, 4),
        (70, 6, 500, 2),
        (70, 6, 3000, 3),
        (70, 10, 3000, 2),
        (70, 10, 6000, 3),
        (20, 9, 500, 1),
    ],
)
def test_the_net_radiation_index(sun_deg, tenths, ceiling_m, index):
    sun_deg, tenths, ceiling_m = np.array([[sun_deg], [tenths], [ceiling_m]], float)
    assert net_radiation_index(sun_deg, sun_deg < 0, tenths, ceiling_m) == [index]


@pytest.mark.parametrize(
    ("knots", "index", "letter"),
    [(0, 3, "A"), (1.6, 3, "B"), (6.4, -2, "F"), (6.6, -2, "E"), (11, -2, "D"), (30, 4, "C"), (3, 0, "D")],
)
def test_the_class_by_whole_knots(knots, index, letter):
    assert pasquill_class(np.array([knots * KNOT_M_S]), np.array([index])) == [CLASSES.index(letter)]
