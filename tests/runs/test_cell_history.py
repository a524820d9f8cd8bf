"""`cell_history`: Q in single cells beside eq. 7, and its product beside `simulate`, which never forms it."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PASSING, PUMP, WEST, disc, drifting, even, leak, plant_and_town, q, surveyed
from pytest import approx
from source_maps import homes, mapped, pixels

import gridign as gi

TIMES = [0, 15, 40, 100, 1000]
PUMPS = gi.Scattered("pumps", mu_per_ha=2, **PUMP)
DETECTOR = gi.Isolation([gi.Place(x=60, y=0)], fails_on_demand=0.3)
ROUGH = pixels(lambda x, y: 10 ** np.sin(x / 20 + y / 30), side=10, reach=700)
PLOT = shapely.box(100, -31, 180, 42)
ROAD = shapely.LineString([(150, -300), (170, 300)])


def with_plot(shape, *sources, **keys):
    return gi.Site([(shape, gi.LandUse("plot", sources))], background=gi.LandUse("field", [replace(PUMPS, mu_per_ha=0.1)]), **keys)  # fmt: skip


SCENARIOS = {
    "land uses and a lorry": (plant_and_town(), leak(PASSING, immediate=0.2)),
    "a source map": (mapped(homes(mu_per_ha=ROUGH / 9, lambda_per_min=ROUGH), boundary=PLOT), leak(PASSING)),
    "a road": (with_plot(ROAD, gi.Steady("traffic", rate_per_km_per_min=3)), leak(PASSING)),
    "a zone": (with_plot(PLOT, gi.Zone("works", chance=0.5)), leak(PASSING)),
    "a certain zone": (with_plot(PLOT, gi.Zone("works", chance=1)), leak(PASSING)),
    "a furnace": (surveyed(gi.Surveyed("furnace", x=200, y=0, **ALWAYS)), leak(PASSING)),
    "indoors": (with_plot(PLOT, replace(PUMPS, air_changes_per_h=100)), leak(gi.clouds.Box(5000))),
    "isolation": (
        with_plot(
            PLOT,
            replace(PUMPS, isolated_after_s=20),
            isolation=DETECTOR,
            sources=[gi.Surveyed("heater", x=70, y=0, isolated_after_s=5, **PUMP)],
            source_maps=[homes(p=ROUGH / 10, isolated_after_s=10)],
        ),
        leak(PASSING),
    ),
    "a stopped release": (
        with_plot(PLOT, replace(PUMPS, isolated_after_s=20), isolation=DETECTOR),
        leak(gi.clouds.DensePlume(40, 600), stops_after_detection_s=30),
    ),
    "no sources": (surveyed(), leak(PASSING)),
}


@pytest.fixture(scope="module", params=SCENARIOS)
def both(request):
    scenario = (*SCENARIOS[request.param], WEST)
    return gi.cell_history(*scenario, TIMES), gi.simulate(*scenario, times=TIMES)


def test_the_product_is_eq_9(both):
    history, result = both
    Q = history.Q.prod(["source", "y", "x"])
    if "branch" in Q.dims:
        Q = (Q * history.branch_weight).sum("branch")
    unlit = (1 - result.cumulative_probability) / (1 - result.p_immediate)
    assert Q.values == approx(unlit.values, abs=1e-6)


def test_where_and_when_adds_up_to_the_run_s_map_and_its_curve(both):
    history, result = both
    assert history.p_where_and_when.sum("time_s").values == approx(result.ignition_map.values, rel=0.01, abs=1e-7)
    assert history.cumulative_probability.values == approx(result.cumulative_probability.values, abs=1e-6)


def test_a_cell_s_Q_is_eq_7_on_its_own_clock():
    """The disc's front reaches x = 202.5 at 30.5 s and its back at 50.5 s, a moment later and sooner off its axis."""
    history = gi.cell_history(even(PUMPS, cell_m=5), leak(drifting()), WEST, [20, 40, 90])
    cell = history.sel(source="pumps", x=202.5, y=2.5)
    assert cell.arrival_s == approx(30.5, abs=0.5)
    assert cell.covered_share.values == approx([0, 1, 1])
    assert cell.exposure_s.values == approx([0, 9.5, 20], abs=0.05)
    hazards = [0, *(2 * 25e-4 * (1 - q(tau_s, **PUMP)) for tau_s in (9.5, 20))]
    assert -np.log(cell.Q.values) == approx(hazards, rel=3e-3)


def test_a_cell_that_is_never_reached_has_no_arrival():
    corner = gi.cell_history(even(PUMPS), leak(disc()), WEST, [100]).isel(x=0, y=0)
    assert corner.arrival_s.isnull()
    assert corner.Q == 1


def test_a_surveyed_source_is_in_its_cell():
    site = surveyed(gi.Surveyed("lorry", x=31, y=-8, present=0.4, **PUMP), gi.Surveyed("far off", x=900, y=0, **PUMP))
    history = gi.cell_history(site, leak(disc()), WEST, [60])
    assert history.source.values.tolist() == ["lorry"]
    assert history.Q.sel(x=32.5, y=-7.5).item() == approx(1 - 0.4 * (1 - q(60, **PUMP)))


def test_the_later_of_two_sources_lights_only_what_the_first_has_left():
    one_chance = {"p": 0.5, "a": 1, "lambda_per_min": 0}
    site = surveyed(gi.Surveyed("near", x=101, y=1, **one_chance), gi.Surveyed("far", x=301, y=1, **one_chance))
    p = gi.cell_history(site, leak(drifting(), immediate=0.2), WEST, [30, 60]).p_where_and_when
    assert p.sel(y=2.5, x=[102.5, 302.5]).values == approx(0.8 * np.array([[0.5, 0], [0, 0.25]]))


def test_isolation_gives_a_Q_for_each_branch():
    site = replace(even(replace(PUMPS, isolated_after_s=10)), isolation=DETECTOR)
    history = gi.cell_history(site, leak(disc()), WEST, [100])
    assert history.branch_weight.to_series().to_dict() == approx({"not isolated": 0.3, "isolated": 0.7})
    hazards = [2 * math.pi * (1 - q(tau_s, **PUMP)) for tau_s in (100, 10)]
    assert -np.log(history.Q).sum(["time_s", "source", "y", "x"]).values == approx(hazards, rel=2e-3)


def test_too_large_a_request_is_refused():
    with pytest.raises(gi.InputError, match="10,000 times, 1 sources .* fewer times"):
        gi.cell_history(even(PUMPS), leak(disc()), WEST, np.arange(10_000))


@pytest.mark.parametrize("times", [None, [], [-1], [math.nan], "soon", np.arange(10_001)])
def test_bad_times_are_refused(times):
    with pytest.raises(gi.InputError, match="^times: "):
        gi.cell_history(even(PUMPS), leak(disc()), WEST, times)
