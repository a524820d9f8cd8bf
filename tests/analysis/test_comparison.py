"""The published methods as `compare` sets them beside a run, and beside one another."""

import numpy as np
import pytest
from helpers import ALWAYS, WEST, leak, surveyed
from pytest import approx

import gridign as gi
from gridign.analysis.comparison import by_area

P_MOTOR = 0.6 * 0.5
"""A strong source for propane's group IIA (Pesce et al., Table 4), there for half of the time."""


@pytest.fixture(scope="module")
def methods():
    """The comparison for 10 kg/s of propane, which reaches a motor and not a flame far upwind."""
    motor = gi.Surveyed("motor", x=50, y=0, strength="strong", a=1, lambda_per_min=0, present=0.5)
    flame = gi.Surveyed("flame", x=-900, y=0, **ALWAYS)
    release = leak(gi.clouds.DensePlume(10, 600), temperature_c=20, pressure_barg=8, curve=8)
    return gi.summary(gi.compare(surveyed(motor, flame), release, WEST))["methods"]


def test_pesce_s_c_r_comes_from_the_sources_that_are_reached(methods):
    least_immediate = 0.1  # their Table 2, at 8 barg
    overall = 0.025  # curve 8, at 10 kg/s
    assert methods["pesce, C_R = 0.3, delayed"]["p"] == approx(P_MOTOR * (1 - least_immediate) * overall)


def test_cox_is_set_beside_the_grid_s_total(methods):
    cox = methods["cox"]
    assert cox["means"] == "total"
    assert cox["p"] == approx(0.017 * 10**0.74)
    assert cox["grid"] == approx(P_MOTOR)


def test_the_curves_by_area_are_in_the_order_of_the_paper_s_figure_2():
    p_at_1_ha = {name: np.interp(1e4, area_m2, p) for name, (area_m2, p) in by_area().items()}
    assert sorted(p_at_1_ha, key=p_at_1_ha.get) == [
        "RISKAT, rural",
        "Cox, by the dense plume",
        "RISKAT, urban",
        "RISKAT, industrial",
        "Simmons",
    ]
