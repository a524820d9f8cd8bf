"""The library file gives back what was fitted, and says what that was."""

import math
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from calibrating import disc_of, on_yard
from helpers import has_caution, run, study_file, write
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


def test_the_fits_warnings_are_in_the_citation_that_a_report_shows():
    fit = gi.calibrate([on_yard(1)] * 10, ignited=np.arange(10) < 1, vary="flames")
    assert "the target sets no lower limit to 'flames'" in fitted_yard(fit).citation


def test_no_ignitions_leave_the_upper_limit_in_the_file():
    flames, _ = fitted_yard(gi.calibrate([on_yard(1)] * 10, ignited=[False] * 10)).sources
    most_scale = 1.645**2 / 2 / (10 * 0.15)  # -2 ln L is twice the hazard
    assert flames.mu_per_ha.high == approx(0.1 * most_scale, rel=5e-3)
    assert flames.mu_per_ha.best == approx(0, abs=1e-6)


@pytest.mark.parametrize("vary", [None, ["flames", "sparks"]])
def test_sources_that_shared_a_scale_give_back_the_targets_own_percentiles(vary):
    yard = fitted_yard(gi.calibrate(on_yard(1), p_ignition=gi.Lognormal(0.001, 3), vary=vary))
    spread = gi.uncertainty(run(gi.Site(background=yard), disc_of(1), steps=10))
    ends = spread.percentiles.sel(measure="p_delayed", percentile=[5, 95])
    assert ends.values == approx([0.001 / 3, 0.003], rel=0.02)


def test_sources_with_scales_of_their_own_are_not_tied():
    runs = [on_yard(0.1, 1)] * 200 + [on_yard(0.1, 100)] * 200
    ignited = [*(np.arange(200) < 30), *(np.arange(200) < 100)]
    flames, sparks = fitted_yard(gi.calibrate(runs, ignited=ignited, vary=["flames", "sparks"])).sources
    assert [flames.mu_per_ha.tie, sparks.rate_per_ha_per_min.tie] == [None, None]


@pytest.mark.parametrize(("vary", "standing"), [("smoking", "illustrative"), ("car-park", "fitted")])
def test_an_illustrative_land_use_is_fitted_only_once_all_its_sources_are(vary, standing):
    as_given = run(gi.Site(background=gi.LandUse("yard", extends="car-park")), disc_of(0.01), steps=10)
    fit = gi.calibrate(as_given, p_ignition=float(as_given.p_ignition), vary=vary)
    assert fitted_yard(fit).standing == standing


def test_the_file_says_which_immediate_ignition_its_densities_need():
    fit = gi.calibrate(on_yard(1), p_ignition=0.5, immediate=0.2)
    assert "# These densities go with immediate ignition taken as 0.2." in fit.attrs["library_file"]


def test_a_calibration_does_not_warn_of_harm():
    study = gi.load_study(study_file((YARD, EVERY_KIND)))
    site, release, weather = study.select()
    as_given = gi.simulate(site, replace(release, immediate=0.1, immediate_harm_radius_m=None), weather)
    assert has_caution(as_given, "immediate-harm-left-out")
    assert not has_caution(gi.calibrate(as_given, p_ignition=0.95), "immediate-harm-left-out")


def test_a_saved_calibration_still_has_its_library():
    gi.save_result(gi.calibrate(on_yard(1), p_ignition=0.5), "fit.nc")
    gi.write_library(gi.load_result("fit.nc"), "fitted.toml")
    with open("fitted.toml", "rb") as file:
        assert list(tomllib.load(file)["land_use"]) == ["yard-fitted"]


def test_only_a_calibration_has_a_library():
    with pytest.raises(gi.InputError, match=r"needs the result of gridign\.calibrate"):
        gi.write_library(on_yard(1), "fitted.toml")
