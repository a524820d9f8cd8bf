"""The weight of each weather and direction: as listed, from hourly records, or from a wind rose."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import write
from pytest import approx
from study_text import codes, refused

import gridign as gi

pytestmark = pytest.mark.usefixtures("here")

D5 = gi.Weather("D", 5)
D9 = gi.Weather("D", 9)
F2_BY_NIGHT = gi.Weather("F", 2, period="night")
DAY_AND_NIGHT = [D5, D9, F2_BY_NIGHT]


def table(name, *lines):
    return write(name, "\n".join(lines))


# Weathers as listed. With four directions, the columns of the weights are north, east, south and west.


def test_a_weather_blows_from_its_own_direction_or_else_evenly():
    weathers = [replace(D5, from_deg=45, weight=3), D9]
    winds = gi.Screening(directions=4).winds(weathers)
    assert winds.directions.tolist() == [0, 45, 90, 180, 270]
    assert winds.weights == approx(np.array([(0, 3 / 4, 0, 0, 0), (1 / 16, 0, 1 / 16, 1 / 16, 1 / 16)]))


def test_weathers_of_no_weight_are_refused():
    with refused("weights are all zero"):
        gi.Screening().winds([replace(D5, weight=0)])


def test_numpy_s_numbers_pass():
    hours = gi.Observations(table("wind.csv", "d,u"), from_deg="d", wind_m_s="u", day_hours=np.array([7, 19]))
    assert hours.day_hours == (7, 19)


# Hourly records.


def records(*rows, header="d,u"):
    """Each row has a direction and a speed in m/s."""
    return gi.Observations(table("wind.csv", header, *rows), from_deg="d", wind_m_s="u")


@pytest.fixture
def nine_hours(here):
    file = table(
        "wind.csv",
        "time,dir,speed (kt)",
        "03:00,360,4",  # F2, north
        "12:00,0,10",  # D5, north: 10 knots is 5.1 m/s
        "13:00,90,17",  # D9, east
        "14:00,0,0",  # calm: to D5, the slowest by day, and like its other hours
        "15:00,VRB,10",  # D5, like its other hours
        "24:00,180,30",  # F2, the only weather at night, south
        "02:00,0,0",  # calm: to F2, half north and half south
        "04:00,,",  # left out
        "16:00,270,999",  # left out
    )
    hours = gi.Observations(file, from_deg="dir", wind_knots="speed (kt)")
    return gi.Screening(directions=4, observations=hours).winds(DAY_AND_NIGHT)


def test_each_hour_goes_to_its_period_and_the_nearest_speed(nine_hours):
    assert nine_hours.weights * 7 == approx(np.array([(3, 0, 0, 0), (0, 1, 0, 0), (1.5, 0, 1.5, 0)]))


def test_every_hour_is_accounted_for(nine_hours):
    assert "9 hours, of which 2 calm and 1 with no direction were shared out, and 2 with no speed" in nine_hours.account


def test_records_with_many_gaps_get_a_warning(nine_hours):
    assert codes(nine_hours.cautions) == ["wind-records-incomplete"]


def test_a_weather_with_no_hours_gets_a_warning():
    winds = gi.Screening(observations=records("90,5")).winds([D5, D9])
    assert codes(winds.cautions) == ["weather-without-hours"]


def test_a_weather_s_own_direction_gives_way_with_a_warning():
    winds = gi.Screening(observations=records("90,5")).winds([replace(D5, from_deg=270)])
    assert codes(winds.cautions) == ["from-deg-not-used"]


def test_weathers_of_one_speed_share_an_hour_by_their_weights():
    weathers = [replace(D5, weight=3), gi.Weather("B", 5, weight=1)]
    winds = gi.Screening(observations=records("90,5")).winds(weathers)
    assert winds.weights.sum(axis=1) == approx([3 / 4, 1 / 4])


@pytest.mark.parametrize(
    ("time", "is_day"),
    [
        ("06:00", True),
        ("18:00", False),
        ("2020-03-01T17:59:00", True),
        ("12:30 am", False),
        ("12:30 pm", True),
        ("7:00 PM", False),
        ("530", False),
        ("14", True),
    ],
)
def test_the_time_of_day_however_it_is_written(time, is_day):
    hours = records(f"90,5,{time}", header="d,u,time")
    by_day, _ = gi.Screening(observations=hours).winds([D5, F2_BY_NIGHT]).weights
    assert by_day.any() == is_day


def test_records_in_steps_of_ten_degrees_fall_evenly_into_sixteen_sectors():
    hours = records(*(f"{from_deg},5" for from_deg in range(10, 361, 10)))
    assert gi.Screening(directions=16, observations=hours).winds([D5]).weights == approx(1 / 16)


def test_rounded_compass_points_keep_their_sectors():
    hours = records(*(f"{round(22.5 * point + 0.01)},5" for point in range(16)))
    assert gi.Screening(observations=hours).winds([D5]).weights == approx(1 / 36, rel=0.06)


def test_a_speed_column_in_another_unit_is_refused():
    with refused("another unit; use wind_knots"):
        gi.Observations(table("wind.csv", "dir,speed (kt)"), from_deg="dir", wind_m_s="speed (kt)")


def test_day_and_night_need_a_column_of_times():
    with refused("name the column of the hour"):
        gi.Screening(observations=records("90,5")).winds(DAY_AND_NIGHT)


@pytest.mark.parametrize(("time", "said"), [("2020-03-01T14:00Z", "is in UTC"), ("25:00", "a time of day")])
def test_a_time_that_is_not_a_local_time_of_day_is_refused(time, said):
    with refused(f"time: .*{said}"):
        gi.Screening(observations=records(f"90,5,{time}", header="d,u,time")).winds(DAY_AND_NIGHT)


def test_directions_in_tens_of_degrees_are_refused():
    with refused("not tens of them"):
        gi.Screening(observations=records("9,5", "18,5", "27,5", "36,5")).winds([D5])


# Wind roses.

NAMED = [replace(weather, name=f"weather {number}") for number, weather in enumerate(DAY_AND_NIGHT)]
"""With names that are no column's, so that each is found by its class and period."""


@pytest.fixture
def two_sectors(here):
    """In per cent of the day, and of the night."""
    rows = ["day,N,40,0,0", "day,180,20,40,0", "night,N,0,0,30", "night,S,0,0,10", "night,calm,0,0,60"]
    return table("rose.csv", "period,from_deg,D5,D9,F2", *rows)


def test_a_wind_rose_is_spread_within_its_sectors(two_sectors):
    winds = gi.Screening(directions=4, rose=gi.WindRose(two_sectors, day_share=0.4)).winds(NAMED)

    north = np.array([0.5, 0.25, 0, 0.25])  # half the compass: all of one direction's arc, and half of two
    south = np.array([0, 0.25, 0.5, 0.25])
    d5 = 0.4 * (0.4 * north + 0.2 * south)
    d9 = 0.4 * (0.4 * south)
    f2 = 0.6 * (0.75 * north + 0.25 * south)  # its calms are shared out 30 to 10
    assert winds.weights == approx(np.array([d5, d9, f2]))


def test_figures_that_belong_to_no_weather_are_refused(two_sectors):
    d5, _, f2 = NAMED
    with refused("D9: should belong to exactly one weather"):
        gi.Screening(rose=gi.WindRose(two_sectors)).winds([d5, f2])


def test_a_row_of_totals_does_not_count():
    rose = gi.WindRose(table("rose.csv", "from_deg,D5", "N,30", "S,10", "Total,40"))
    assert gi.Screening(directions=2, rose=rose).winds([D5]).weights == approx(np.array([[3 / 4, 1 / 4]]))


def test_a_missing_sector_is_refused():
    rose = gi.WindRose(table("rose.csv", "from_deg,D5", "N,1", "E,1", "S,1"))
    with refused("round the compass in even sectors"):
        gi.Screening(rose=rose).winds([D5])


def test_calms_in_no_weather_s_column_get_a_warning():
    rose = gi.WindRose(table("rose.csv", "from_deg,D5,total", "N,30,30", "S,10,10", "calm,,60"))
    assert codes(gi.Screening(rose=rose).winds([D5]).cautions) == ["calms-left-out"]


@pytest.mark.parametrize(
    "rows",
    [
        ["from_deg,total,D5", "N,30,30", "S,10,10", "calm,60,"],
        ["total,from_deg,D5", "30,N,30", "10,S,10", "60,calm,"],
        ["from_deg,notes,D5", "N,,30", "S,,10", "calm,60 hours,"],
    ],
)
def test_lost_calms_are_found_in_any_column(rows):
    rose = gi.WindRose(table("rose.csv", *rows))
    assert codes(gi.Screening(rose=rose).winds([D5]).cautions) == ["calms-left-out"]


def test_calms_that_are_lost_in_one_period_get_a_warning():
    d5, _, f2 = NAMED
    rows = ["day,N,40,,40", "day,calm,10,,10", "night,N,,30,30", "night,calm,,,20"]
    rose = gi.WindRose(table("rose.csv", "period,from_deg,D5,F2,total", *rows))
    assert codes(gi.Screening(rose=rose).winds([d5, f2]).cautions) == ["calms-left-out"]


def test_calms_of_zero_get_no_warning():
    rose = gi.WindRose(table("rose.csv", "from_deg,D5,total,sector", "N,30,30,1", "S,10,10,2", "calm,0,0.0,3"))
    assert not gi.Screening(rose=rose).winds([D5]).cautions


@pytest.mark.parametrize(
    ("times", "night_share"),
    [(["15", "115", "1215", "1315"], 2 / 4), (["15", "1", "12", "13"], 1 / 4)],
    ids=["HHMM without its zeros", "hours"],
)
def test_a_bare_time_is_read_like_the_rest_of_its_column(times, night_share):
    file = table("hours.csv", "time,dir,speed", *(f"{time},90,5" for time in times))
    hours = gi.Observations(file, from_deg="dir", wind_m_s="speed")
    *_, by_night = gi.Screening(observations=hours).winds(DAY_AND_NIGHT).weights
    assert by_night.sum() == approx(night_share)


def test_a_wind_rose_with_per_cent_signs():
    rose = gi.WindRose(table("rose.csv", "from_deg,D5", "N,75%", "S,25 %", "calm,0", "Source: the airport,"))
    assert gi.Screening(directions=2, rose=rose).winds([D5]).weights[0] == approx([3 / 4, 1 / 4])


def test_a_wind_rose_with_only_some_per_cent_signs_is_refused():
    rose = gi.WindRose(table("rose.csv", "from_deg,D5", "N,75%", "S,25"))
    with refused("write them all alike"):
        gi.Screening(rose=rose).winds([D5])
