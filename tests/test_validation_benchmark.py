"""The scores and the protocol of the benchmark on the records, on made-up records."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import gridign as gi
from benchmarks import fit_pipeline_corridor as corridor
from benchmarks import incidents, scores

IGNITED = np.arange(400) < 100


def test_the_log_loss_of_a_constant_is_the_entropy_and_its_interval_that_of_a_mean():
    loss = scores.Scorer(IGNITED).log_loss(np.full(400, 0.25))
    assert loss.value == approx(-0.25 * math.log(0.25) - 0.75 * math.log(0.75))
    # A record's loss takes two values, ln 3 apart.
    standard_error = math.log(3) * math.sqrt(0.25 * 0.75 / 400)
    assert loss.high - loss.low == approx(2 * 1.96 * standard_error, rel=0.05)


def test_a_sure_forecast_is_clipped_and_its_skill_is_against_the_reference():
    skill = scores.Scorer(IGNITED).skill(IGNITED.astype(float), reference=np.full(400, 0.5))
    assert skill == approx([1 - math.log(0.999) / math.log(0.5)] * 3)


def test_the_logistic_curve_goes_through_two_groups_and_ignores_what_is_held_out():
    x = np.repeat([0.0, 1.0, 2.0], 10)
    ignited = np.concatenate([np.arange(10) < 2, np.arange(10) < 5, np.zeros(10, bool)])
    p = scores.logistic_curve(x, ignited, is_fitted=x < 2)
    assert p[::10] == approx([0.2, 0.5, 0.8])  # odds of 1/4, 1 and 4


def test_a_record_is_the_mean_over_the_durations_and_over_both_periods_if_it_gives_none():
    records = pd.DataFrame({"mass_kg": [1020.0] * 3, "period": ["day", "night", None]})
    by_day, by_night, unknown = incidents.p_ignition_on("rural", incidents.scenarios_of(records))

    def p_over(minutes):  # at the nearest rung, 1,000 kg
        plume = gi.clouds.DensePlume(1000 / (60 * minutes), 60 * minutes)
        release = gi.Release("leak", x=0, y=0, fuel="propane", cloud=plume)
        return float(gi.simulate(gi.Site(background="rural"), release, gi.Weather("F", 2, period="night")).p_ignition)

    assert by_night == approx(np.mean([p_over(minutes) for minutes in (10, 25, 60, 150, 360, 900, 2160)]))
    assert unknown == approx((by_day + by_night) / 2)


@pytest.mark.parametrize(
    "row", ["fit,5,405,dusk,0", "later,5,405,day,0", "fit,5,,day,0", "fit,5,0,day,0", "fit,5,405,day,2", ""]
)
def test_a_bad_record_is_refused(row, tmp_path):
    (tmp_path / incidents.RELEASES_FILE).write_text(f"split,volume_bbl,mass_kg,period,ignited\n{row}\n")
    with pytest.raises(SystemExit, match=incidents.RELEASES_FILE):
        incidents.read_releases(tmp_path)


def test_two_numbers_go_through_two_sizes_of_release_and_ignore_what_is_held_out():
    ignited = np.concatenate([np.arange(10) < 1, np.arange(10) < 5, np.ones(10, bool)])
    records = pd.DataFrame({"mass_kg": np.repeat([1e3, 1e5, 1e5], 10), "period": "day", "ignited": ignited})
    runs = corridor.trial_runs(incidents.scenarios_of(records))
    fitted = corridor.fit(runs, records, is_fitted=np.arange(30) < 20)
    assert fitted.p_fitted.values[::10] == approx([0.1, 0.5, 0.5], rel=1e-3)
