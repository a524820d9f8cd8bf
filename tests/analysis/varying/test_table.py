"""`vary`, beside closed forms and beside runs that are made one by one."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
import xarray as xr
from helpers import (
    ALWAYS,
    PASSING,
    PUMP,
    WEST,
    disc,
    even,
    growing,
    has_caution,
    leak,
    lit,
    plant_and_town,
    q,
    surveyed,
)
from pytest import approx

import gridign as gi
from gridign.analysis.varying import sweeps

PUMPS = gi.Scattered("pumps", mu_per_ha=0.2, **PUMP)
STILL = leak(disc(seconds=120))
"""It covers pi hectares."""


def p_under_the_disc(mu_per_ha=0.2, **changes):
    return lit(mu_per_ha * math.pi * (1 - q(120, **PUMP | changes)))


def p_delayed(site, inputs, release=STILL, **options):
    return gi.vary(site, release, WEST, inputs, **options).p_delayed.values


def assert_is_the_run(point, run):
    for name in point.data_vars.keys() - {"edge_share"}:
        assert float(point[name]) == approx(float(run[name]), rel=0.005, nan_ok=True), name


def test_mu_and_lambda_follow_eqs_4_to_9_in_the_order_given():
    mus, rates = [1, 0, 0.1], [0, 3, 0.2, math.inf]
    table = gi.vary(even(PUMPS), STILL, WEST, {"pumps.mu_per_ha": mus, "pumps.lambda_per_min": rates})
    expected = [[p_under_the_disc(mu, lambda_per_min=rate) for rate in rates] for mu in mus]
    assert table.p_delayed.dims == ("pumps.mu_per_ha", "pumps.lambda_per_min")
    assert table.p_delayed.values == approx(np.array(expected), rel=2e-3)
    assert table["pumps.lambda_per_min"].units == "min-1"


def test_every_figure_is_that_of_a_run():
    release = leak(gi.clouds.Box(1), immediate=0.2, immediate_harm_radius_m=90)
    inputs = {"plant sources.mu_per_ha": [0.75, 6], "cloud.mass_kg": [1e3, 3e4], "weather.stability": ["D", "F"]}
    table = gi.vary(plant_and_town(), release, WEST, inputs)
    run = gi.simulate(
        plant_and_town((0.5, 1, 1)), replace(release, cloud=gi.clouds.Box(3e4)), replace(WEST, stability="F")
    )
    assert_is_the_run(table.sel(dict(zip(inputs, (0.75, 3e4, "F"), strict=True))), run)


def test_a_release_that_detection_stops_is_that_of_a_run():
    def site(mu_per_ha):
        source = replace(PUMPS, mu_per_ha=mu_per_ha, isolated_after_s=20)
        return replace(even(source), isolation=gi.Isolation([gi.Place(x=10, y=0)], fails_on_demand=0.3))

    release = leak(gi.clouds.DensePlume(10, 600), stops_after_detection_s=60)
    table = gi.vary(site(1), release, WEST, {"pumps.mu_per_ha": [0.3, 2]})
    assert_is_the_run(table.isel({"pumps.mu_per_ha": 0}), gi.simulate(site(0.3), release, WEST))


def test_the_risk_is_right_over_eight_decades_of_density():
    """For a disc growing to area A, risk = A (1 - (1 + h) exp(-h)) / h, with h = mu A."""
    mu_per_ha = np.geomspace(1e-4, 1e4, 9)
    site = even(gi.Scattered("flames", mu_per_ha=1, **ALWAYS))
    table = gi.vary(site, leak(growing()), WEST, {"flames.mu_per_ha": mu_per_ha})
    h = 4 * math.pi * mu_per_ha
    assert table.risk_m2.values == approx(4e4 * math.pi * (1 - (1 + h) * np.exp(-h)) / h, rel=0.03)


def test_densities_share_a_sweep_and_directions_share_a_track(monkeypatch):
    swept, tracked = [], []
    evaluate, track = sweeps.evaluate_branches, gi.clouds.Box.track
    monkeypatch.setattr(sweeps, "evaluate_branches", lambda *given: swept.append(1) or evaluate(*given))
    monkeypatch.setattr(gi.clouds.Box, "track", lambda *given: tracked.append(1) or track(*given))
    inputs = {"pumps.mu_per_ha": np.linspace(0, 1, 9), "pumps.p": [0.1, 1], "weather.from_deg": [0, 90, 180]}
    gi.vary(even(PUMPS), leak(gi.clouds.Box(200)), WEST, inputs, workers=1)
    assert len(swept) == 2 * 3
    assert len(tracked) == 2  # one is for the scenario as given


@pytest.mark.parametrize(
    ("given", "key", "value", "changes"),
    [
        ({"p": 0.3, "on_s": 24, "off_s": 96}, "a", 0.9, {"a": 0.9}),
        ({"p": 0.3, "on_s": 24, "off_s": 96}, "off_s", 36, {"a": 0.4, "lambda_per_min": 1}),
        ({"p": 0.3, "a": 0.2, "lambda_per_s": 9}, "lambda_per_min", 2, {"lambda_per_min": 2}),
        ({"strength": "weak", "a": 0.2, "lambda_per_min": 0.5}, "p", 0.7, {"p": 0.7}),
        ({"surface_c": 900}, "p", 0.7, {"p": 0.7, "a": 1, "lambda_per_min": 0}),
        ({"type": "boiler"}, "lambda_per_min", 0.1, {"p": 1, "a": 0, "lambda_per_min": 0.1}),
        (PUMP, "mu_per_m2", 1e-4, {"mu_per_ha": 1}),
    ],
)
def test_a_key_takes_the_place_of_those_that_said_the_same(given, key, value, changes):
    site = even(gi.Scattered("pumps", mu_per_ha=0.2, **given))
    assert p_delayed(site, {f"pumps.{key}": [value]}) == approx([p_under_the_disc(**changes)], rel=2e-3)


def halves():
    west = gi.LandUse("west", [PUMPS])
    return gi.Site([(shapely.box(0, -200, 200, 200), gi.LandUse("east", extends=west))], background=west)


@pytest.mark.parametrize(("whose", "mean_mu"), [("pumps", 1), ("west/pumps", 1), ("East/Pumps", 0.6)])
def test_a_land_use_s_source_includes_its_heirs(whose, mean_mu):
    table = p_delayed(halves(), {f"{whose}.mu_per_ha": [1, 2]})
    assert table[0] == approx(p_under_the_disc(mean_mu), rel=2e-3)


def test_a_surveyed_source_moves_and_changes():
    site = surveyed(gi.Surveyed("pump", x=0, y=0, **PUMP))
    table = p_delayed(site, {"pump.x": [50, 150], "pump.present": [0.5, 1]})
    assert table == approx(np.outer([1, 0], [0.5, 1]) * (1 - q(120, **PUMP)))


def test_a_raised_source_meets_a_cloud_that_misses_the_ground():
    release = leak(gi.clouds.GaussianPlume(2, 300, height_m=20), fuel="methane")
    low, high = p_delayed(even(PUMPS), {"pumps.height_m": [0, 20]}, release)
    assert low == 0
    assert high == approx(float(gi.simulate(even(replace(PUMPS, height_m=20)), release, WEST).p_delayed)) != 0


def mapped_site(**keys):
    """The map covers the eastern half of the disc, on both sides of the boundary."""
    axes = {"y": np.arange(-195, 200, 10), "x": np.arange(5, 200, 10)}
    people = xr.DataArray(np.full((40, 20), 4.0), axes, ("y", "x"))
    homes = gi.SourceMap("homes", mu_per_ha=people, **PUMP | {"p": people / 10} | keys)
    return gi.Site(background="none", source_maps=[homes], boundary=shapely.box(-40, -40, 40, 40))


def test_a_source_map_is_one_source():
    table = p_delayed(mapped_site(), {"homes.scale": [0.1, 0.5], "homes.p": [0.05, 0.6]})
    assert table == approx(np.array([[p_under_the_disc(mu, p=p) for p in (0.05, 0.6)] for mu in (0.2, 1)]), rel=3e-3)


def test_a_map_s_density_is_varied_by_its_scale():
    with pytest.raises(gi.InputError, match="vary 'homes.scale'"):
        p_delayed(mapped_site(), {"homes.mu_per_ha": [1]})


def test_a_leak_and_its_store():
    def release(hole_mm, pressure_barg):
        return leak(None, leak=gi.Leak(hole_mm=hole_mm), phase="liquid", pressure_barg=pressure_barg)

    table = gi.vary(even(PUMPS), release(10, 8), WEST, {"leak.hole_mm": [25], "leak.pressure_barg": [12]})
    assert_is_the_run(table.squeeze(), gi.simulate(even(PUMPS), release(25, 12), WEST))


def test_tied_inputs_go_in_step():
    inputs = {"pumps.a": [0.1, 0.5], "pumps.p": [1], "pumps.lambda_per_min": [2, 0.1]}
    table = gi.vary(even(PUMPS), STILL, WEST, inputs, tied=[["pumps.a", "pumps.lambda_per_min"]])
    expected = [p_under_the_disc(p=1, a=0.1, lambda_per_min=2), p_under_the_disc(p=1, a=0.5, lambda_per_min=0.1)]
    assert table["pumps.lambda_per_min"].dims == ("pumps.a",)
    assert table.p_delayed.values[:, 0] == approx(expected, rel=2e-3)


def test_workers_give_the_same_figures_and_progress_reaches_the_end():
    seen = []
    given = (plant_and_town(), leak(PASSING), WEST, {"lorry.p": [0.1, 0.5, 1], "fields sources.mu_per_ha": [0, 1]})
    assert gi.vary(*given, workers=2, progress=lambda *counts: seen.append(counts)).identical(
        gi.vary(*given, workers=1)
    )
    assert seen == [(2, 6), (4, 6), (6, 6)]


def test_an_input_that_changes_nothing_gets_a_warning():
    table = gi.vary(even(PUMPS), STILL, WEST, {"pumps.p": [0.1, 1], "weather.wind_m_s": [1, 9]})
    assert "no figure changes with weather.wind_m_s" in table.attrs["warnings"].splitlines()


def test_warnings_are_those_of_the_points_and_say_where():
    calm = gi.Weather("D", 5)
    table = gi.vary(even(PUMPS), STILL, calm, {"weather.from_deg": [0, 90], "pumps.mu_per_ha": [1]})
    assert not has_caution(table, "no-wind-direction")
    table = gi.vary(even(PUMPS), leak(gi.clouds.GaussianPlume(1, 60)), WEST, {"cloud.height_m": [0, 90]})
    assert "at cloud.height_m = 90: " in table.attrs["warnings"]


def test_a_warning_of_the_greatest_density_alone_says_so():
    site = even(PUMPS, replace(PUMPS, name="fans"), replace(PUMPS, name="lamps"))
    table = gi.vary(site, STILL, WEST, {"pumps.mu_per_ha": [0.2, 20]})
    assert "at pumps.mu_per_ha = 20: one source" in table.attrs["warnings"]


def test_it_is_saved_whatever_the_names(here):
    table = gi.vary(halves(), STILL, WEST, {"east/pumps.p": [0.1, 1], "weather.stability": ["D", "F"]})
    gi.save_result(table, "vary.nc")
    assert gi.load_result("vary.nc").identical(table)
    assert json.loads(json.dumps(gi.summary(table)))["dimensions"] == ["east/pumps.p", "weather.stability"]


@pytest.mark.parametrize(
    ("inputs", "tied", "complaint"),
    [
        ({}, (), "name at least one"),
        ({"p": [1]}, (), "whose key"),
        ({"pump.p": [1]}, (), "did you mean pumps"),
        ({"pumps.lambda": [1]}, (), "lambda_per_s"),
        ({"leak.hole_mm": [1]}, (), "has no leak"),
        ({"pumps.p": [0.5, 2]}, (), "pumps.p = 2"),
        ({"pumps.mu_per_ha": [-1, 2]}, (), "pumps.mu_per_ha = -1"),
        ({"pumps.mu_per_ha": ["many"]}, (), "many"),
        ({"pumps.mu_per_ha": [1, math.nan]}, (), "list of numbers"),
        ({"pumps.p": []}, (), "list of numbers"),
        ({"pumps.p": [[0.1], [0.2]]}, (), "list of numbers"),
        ({"pumps.p": [1, 1]}, (), "twice"),
        ({"pumps.mu_per_ha": [1], "yard/pumps.mu_per_m2": [1]}, (), "same thing"),
        ({"pumps.p": [1], "pumps.a": [0, 1]}, [["pumps.p", "pumps.a"]], "as many values"),
        ({"pumps.p": [1], "pumps.a": [1]}, ["pumps.p", "pumps.a"], "list of lists"),
        ({f"pumps.{key}": np.linspace(0, 1, 999) for key in ("p", "a", "mu_per_ha")}, (), "max_scenarios"),
    ],
)
def test_bad_inputs_are_refused(inputs, tied, complaint):
    with pytest.raises(gi.InputError, match=complaint):
        p_delayed(even(PUMPS), inputs, tied=tied)
