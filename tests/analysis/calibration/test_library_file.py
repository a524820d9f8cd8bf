"""The library file gives back what was fitted, and says what that was."""

import math
import tomllib

import numpy as np
import pytest
from calibrating import on_yard
from helpers import study_file, write
from pytest import approx

import gridign as gi
from gridign.inputs.library import Library

pytestmark = pytest.mark.usefixtures("here")

YARD = 'source = [{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }]'
EVERY_KIND = """people_per_ha = { day = 3, night = 1 }
control = "poor"
obstruction = "strong"
source = [
    { name = "flames", mu_per_ha = [0.01, 0.04], p = 1, a = 1, lambda_per_min = inf, set_on_ha = 1 },
    { name = "motors", period = "day", mu_per_ha = { median = 0.6, factor = 2 }, strength = "medium", on_s = 5, off_s = 95 },
    { name = "motors", period = "night", mu_per_ha = 0.1, strength = "medium", on_s = 5, off_s = 95 },
    { name = "dryers", mu_per_m2 = 1e-6, type = "dryer" },
    { name = "boilers", mu_per_ha = 0.01, type = "boiler", air_changes_per_h = 2 },
    { name = "staff", type = "person" },
    { name = "sparks", rate_per_ha_per_min = 0.001 },
]
[item.dryer]
p_one_minute = 0.3"""


def fitted_yard(fit):
    gi.write_library(fit, "fitted.toml")
    return Library().with_file(write("copy.toml", fit.attrs["library_file"])).land_use("yard-fitted")


def fitted_study():
    """The standard study, changed as the library file's heading says."""
    return gi.load_study(study_file((YARD, 'extends = "yard-fitted"'), ("[site]", 'library = "fitted.toml"\n[site]')))


@pytest.mark.parametrize("vary", [None, "motors", [["dryers", "sparks"]]])
def test_a_new_run_with_the_library_gives_the_target(vary):
    as_given = gi.load_study(study_file((YARD, EVERY_KIND))).run(steps=10)
    gi.write_library(gi.calibrate(as_given, p_ignition=0.95, vary=vary), "fitted.toml")
    again = fitted_study().run(steps=10)
    assert again.p_ignition == approx(0.95, rel=1e-4)
    assert again.p_explosion / again.p_delayed == approx(as_given.p_explosion / as_given.p_delayed)
    assert '"name": "yard-fitted", "standing": "fitted"' in again.attrs["library"]


def test_a_site_that_was_certain_to_light_can_be_scaled_far_down():
    as_given = gi.load_study(study_file(("mu_per_ha = 0.2", "mu_per_ha = 2000"))).run()
    gi.write_library(gi.calibrate(as_given, p_ignition=1e-3), "fitted.toml")
    assert fitted_study().run().p_ignition == approx(1e-3, rel=2e-3)


def test_an_exact_target_keeps_each_densitys_own_spread_and_the_ratio_of_night_to_day():
    fit = gi.calibrate(gi.load_study(study_file((YARD, EVERY_KIND))).run(steps=10), p_ignition=0.95)
    scale = fit.scale.item()
    flames, by_day, by_night, *_ = fitted_yard(fit).sources
    assert [flames.mu_per_ha.low, flames.mu_per_ha.high] == approx([0.01 * scale, 0.04 * scale], rel=1e-5)
    assert flames.set_on_ha is None
    assert [by_day.mu_per_ha.median, by_day.mu_per_ha.factor] == approx([0.6 * scale, 2], rel=1e-5)
    assert by_night.mu_per_ha == approx(0.1 * scale, rel=1e-5)


def test_an_heir_is_scaled_with_the_land_use_that_it_inherits_from():
    study = study_file(('background = "yard"', 'background = "apron"'), more='[land_use.apron]\nextends = "yard"')
    fit = gi.calibrate(gi.load_study(study).run(steps=10), p_ignition=0.1, vary="yard")
    assert fit.density_fitted.sel(source="apron/flames") == approx(-math.log(0.9) / math.pi, rel=2e-3)


def test_records_give_a_lognormal_as_wide_as_their_error():
    fit = gi.calibrate([on_yard(0.1)] * 400, ignited=np.arange(400) < 100, vary="yard", citation='the "site" log')
    yard = fitted_yard(fit)
    # The standard error of ln H, by the delta method from that of a binomial share.
    error = math.sqrt(0.25 * 0.75 / 400) / (0.75 * -math.log(0.75))
    assert yard.sources[0].mu_per_ha.factor == approx(math.exp(1.645 * error), rel=0.01)
    assert yard.standing == "fitted"
    assert '400 records of releases, of which 100 ignited (the "site" log)' in yard.citation
    assert "propane in weather D5" in yard.citation


def test_a_density_that_may_be_nothing_is_a_range_from_0_and_the_file_has_the_warning():
    fit = gi.calibrate([on_yard(1)] * 10, ignited=np.arange(10) < 1, vary="flames")
    yard = fitted_yard(fit)
    assert yard.sources[0].mu_per_ha.low == 0
    assert yard.sources[0].mu_per_ha.best == approx(-math.log(0.9) - 0.05, rel=5e-3)
    assert "Not fitted: sparks" in yard.citation
    assert "# Warning: the target sets no lower limit to 'flames'" in fit.attrs["library_file"]


def test_a_saved_calibration_still_has_its_library():
    gi.save_result(gi.calibrate(on_yard(1), p_ignition=0.5), "fit.nc")
    gi.write_library(gi.load_result("fit.nc"), "fitted.toml")
    with open("fitted.toml", "rb") as file:
        assert list(tomllib.load(file)["land_use"]) == ["yard-fitted"]


def test_only_a_calibration_has_a_library():
    with pytest.raises(gi.InputError, match=r"needs the result of gridign\.calibrate"):
        gi.write_library(on_yard(1), "fitted.toml")
