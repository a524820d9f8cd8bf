"""A run at times that the user has chosen."""

import math

import numpy as np
import pytest
import xarray as xr
from helpers import PASSING, PUMP, WEST, disc, even, leak, lit, plant_and_town, q, study_file
from pytest import approx

import gridign as gi

PUMPS = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))


def test_the_probability_is_exact_at_each_time_however_few_the_steps():
    times = [0, 7.3, 100.1, 300]
    result = gi.simulate(PUMPS, leak(disc()), WEST, steps=2, times=times)
    assert result.time_s.values.tolist() == times
    expected = [lit(0.5 * math.pi * (1 - q(time_s, **PUMP))) for time_s in times]
    assert result.cumulative_probability.values == approx(expected, rel=1e-3)


def test_before_the_cloud_and_after_it():
    late = gi.clouds.Ellipses(time_s=[50, 350], back_m=[-100] * 2, front_m=[100] * 2, half_width_m=[100] * 2)
    result = gi.simulate(PUMPS, leak(late, immediate=0.25), WEST, times=[10, 200, 1e6])
    at_last = 0.25 + 0.75 * lit(0.5 * math.pi * (1 - q(300, **PUMP)))
    assert result.cumulative_probability.values[[0, -1]] == approx([0.25, at_last], rel=1e-3)
    assert result.cloud_area_m2.values == approx([0, math.pi * 1e4, 0], rel=1e-3)
    assert result.swept_so_far_m2.values == approx([0, math.pi * 1e4, math.pi * 1e4], rel=1e-3)
    assert result.deaths_offsite.isnull().all()


def test_the_weights_still_give_the_mean_time():
    result = gi.simulate(PUMPS, leak(disc()), WEST, times=[0, 40, 300])
    assert result.ignition_weight @ result.time_s == approx(float(result.mean_time_s * result.p_delayed), abs=1e-4)


def test_runs_that_meet_different_sources_stack_and_keep_their_hazard():
    times = np.linspace(0, 200, 11)
    runs = [gi.simulate(plant_and_town(), leak(cloud), WEST, times=times) for cloud in (disc(60), PASSING)]
    stacked = xr.concat(runs, "cloud", join="outer", data_vars="all", coords="different", compat="equals")
    assert stacked.cumulative_probability.shape == (2, 11)
    assert stacked.cumulative_probability.notnull().all()
    curve = gi.risk_curve(stacked.isel(cloud=0), scales=[1])
    assert curve.p_edge.item() == approx(float(runs[0].p_edge), rel=1e-6)


def test_a_study_takes_times_and_its_result_is_saved_and_reported(here):
    result = gi.load_study(study_file()).run(times=np.array([0, 1], "timedelta64[m]"))
    gi.save_result(result, "run.nc")
    gi.write_report(gi.load_result("run.nc"), "report.html")
    assert gi.load_result("run.nc").time_s.values.tolist() == [0, 60]


@pytest.mark.parametrize("times", [[], [-1], [math.nan], [math.inf], [[1, 2]], "10", [[1], [2, 3]]])
def test_bad_times_are_refused(times):
    with pytest.raises(gi.InputError, match="times: should be"):
        gi.simulate(PUMPS, leak(disc()), WEST, times=times)
