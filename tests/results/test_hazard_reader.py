"""A result that xarray has reshaped gives the right curve, or is refused."""

import pytest
import xarray as xr
from helpers import ALWAYS, PASSING, WEST, drifting, leak, plant_and_town, run, surveyed
from pytest import approx

import gridign as gi

ANALYSES = [gi.risk_curve, gi.risk_surface, gi.sensitivities, gi.uncertainty]


@pytest.fixture(scope="module")
def result():
    return run(plant_and_town(), PASSING)


def curve_of(result):
    return gi.risk_curve(result, scales=[0.1, 1, 10]).risk_m2.values


def test_padding_from_a_join_is_dropped(result):
    other = run(plant_and_town(), drifting())
    padded = xr.concat([result, other], "run", join="outer", data_vars="all").isel(run=0)
    assert padded.sizes["time_s"] > result.sizes["time_s"]
    assert curve_of(padded) == approx(curve_of(result))


def test_the_order_of_the_axes_does_not_matter(result):
    assert curve_of(result.transpose()) == approx(curve_of(result))


RESHAPINGS = {
    "thinned": lambda result: result.isel(time_s=slice(None, None, 2)),
    "cut short": lambda result: result.sel(time_s=slice(None, 60)),
    "reversed": lambda result: result.isel(time_s=slice(None, None, -1)),
    "resampled": lambda result: result.reindex(time_s=range(0, 190, 5), method="nearest"),
    "one time": lambda result: result.isel(time_s=100),
    "fewer sources": lambda result: result.isel(term=slice(1, None)),
    "a variable dropped": lambda result: result.drop_vars("term_off_s"),
    "joined": lambda result: xr.concat([result, result], "run", data_vars="all"),
}


@pytest.mark.parametrize("analysis", ANALYSES)
@pytest.mark.parametrize("reshaped", RESHAPINGS.values(), ids=RESHAPINGS)
def test_a_changed_table_is_refused(result, reshaped, analysis):
    with pytest.raises(gi.InputError, match="not as it was made"):
        analysis(reshaped(result))


def test_the_loss_of_a_certain_ignition_is_noticed():
    result = run(surveyed(gi.Surveyed("flame", x=200, y=0, **ALWAYS)), drifting())
    with pytest.raises(gi.InputError, match="not as it was made"):
        gi.sensitivities(result.sel(time_s=slice(None, 20)))


def test_a_thinned_screening_is_refused():
    screening = gi.screen(plant_and_town(), [leak(PASSING, frequency_per_year=1)], [WEST], workers=1, keep_hazard=True)
    with pytest.raises(gi.InputError, match="not as it was made"):
        gi.risk_curve(screening.isel(step=slice(None, None, 2)))
