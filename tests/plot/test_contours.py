"""Contours of individual risk."""

import json

import numpy as np
import pytest
import shapely
import xarray as xr
from each_kind import result_of_kind
from helpers import study_file
from matplotlib.figure import Figure
from pytest import approx

import gridign as gi
from gridign.plot.contours import contour_lines
from gridign.plot.style import scientific
from gridign.results import kinds

CELL_M = 5


def risk_map(of_x_and_y):
    centres = xr.DataArray(np.arange(-147.5, 150, CELL_M), dims="x")
    x, y = centres.assign_coords(x=centres), centres.assign_coords(x=centres).rename(x="y")
    return of_x_and_y(x, y).transpose("y", "x")


def test_the_steps_of_the_cells_are_taken_out_of_a_circle():
    (ring,) = contour_lines(risk_map(lambda x, y: 1.0 * (np.hypot(x, y) < 100)), 0.5, CELL_M)
    # Unsmoothed, it is 5 % too long.
    assert shapely.LineString(ring).length == approx(2 * np.pi * 100, rel=0.01)
    assert np.hypot(*ring.T) == approx(100, abs=CELL_M / 2)


def test_a_smooth_risk_keeps_its_contour():
    (ring,) = contour_lines(risk_map(lambda x, y: np.exp(-np.hypot(x, y) / 50)), np.exp(-2), CELL_M)
    assert np.hypot(*ring.T) == approx(100, abs=0.1 * CELL_M)


def test_a_thin_finger_of_risk_is_not_smoothed_away():
    finger = risk_map(lambda x, y: 1.0 * ((abs(x) < 100) & (y == 2.5)))
    (ring,) = contour_lines(finger, 0.5, CELL_M)
    assert ring[:, 0].max() >= 100 - CELL_M / 2 - 1e-9


@pytest.mark.parametrize(("number", "text"), [(1e-6, "10⁻⁶"), (3e-7, "3×10⁻⁷"), (2.5e-10, "2.5×10⁻¹⁰"), (100, "10²")])
def test_a_level_is_written_with_a_power_of_ten(number, text):
    assert scientific(number) == text


def test_a_chosen_level_is_labelled_on_its_line_and_one_too_high_is_said_to_be():
    screening = result_of_kind(kinds.SCREENING)
    level = float(f"{screening.individual_risk.max() / 30:.0e}")
    ax = gi.plot.individual_risk(screening, Figure().add_subplot(), risk_levels=[level, 10])
    (label,) = [text for text in ax.texts if text.get_text() == scientific(level)]
    (line,) = [line for line in ax.lines if line.get_label() == f"{scientific(level)} a year"]
    assert np.nanmin(np.hypot(*(line.get_xydata() - label.get_position()).T)) < screening.x[1] - screening.x[0]
    assert "10¹ a year: not reached" in [text.get_text() for text in ax.get_legend().texts]


@pytest.mark.parametrize("levels", [[], [0], [-1e-6], [np.nan], ["high"]])
def test_levels_that_are_no_risks_are_refused(levels):
    with pytest.raises(gi.InputError, match="risk_levels"):
        gi.plot.individual_risk(result_of_kind(kinds.SCREENING), Figure().add_subplot(), risk_levels=levels)


def test_the_levels_of_a_study_reach_its_gis_file(here, cli):
    yearly = ("y = 0", "y = 0\nfrequency_per_year = 1e-4")
    cli("screen", study_file(yearly, more="[report]\nrisk_levels = [3e-7, 2e-8]"), "-o", "out")
    features = json.loads((here / "out" / "individual_risk.geojson").read_text())["features"]
    assert [feature["properties"]["per_year"] for feature in features] == [2e-8, 3e-7]
