"""A screening is the weighted sum of its runs."""

from dataclasses import replace

import pytest
from helpers import ALWAYS, PUMP, WEST, disc, drifting, even, leak, plant_and_town, surveyed, warned
from pytest import approx
from screening_cases import DAY, FOUR_DIRECTIONS, NIGHT, TANK, TANKER, screen_tank_and_tanker

import gridign as gi


@pytest.fixture(scope="module")
def screened():
    return screen_tank_and_tanker(plant_and_town(), keep_hazard=True)


@pytest.fixture(scope="module")
def yearly():
    """A function that sums any figure of a run over the nine scenarios, each run alone, by their frequencies."""
    # The day has three quarters of the time. The tanker is there only at night, which so has all of its frequency.
    scenarios = [(TANK, DAY, 3 / 4)]
    for from_deg in (0, 90, 180, 270):
        night = replace(NIGHT, from_deg=from_deg)
        scenarios.append((TANK, night, 1 / 4 / 4))
        scenarios.append((TANKER, night, 1 / 4))
    runs = [
        (gi.simulate(plant_and_town(), release, weather), weight * release.frequency_per_year)
        for release, weather, weight in scenarios
    ]
    return lambda figure: sum(per_year * figure(run) for run, per_year in runs)


@pytest.mark.parametrize(
    ("total", "figure"),
    [
        ("fires_per_year", "p_ignition"),
        ("pll_per_year", "fatalities"),
        ("burnt_offsite_m2_per_year", "risk_offsite_m2"),
    ],
)
def test_a_yearly_total_is_the_sum_over_single_runs(screened, yearly, total, figure):
    expected = yearly(lambda run: float(run[figure]))
    assert expected > 0
    assert screened[total] == approx(expected, rel=3e-3)


def test_the_fn_curve_is_the_sum_over_single_runs(screened, yearly):
    expected = yearly(lambda run: run.p_deaths_at_least.values)
    assert expected.max() > 0
    assert screened.fn_per_year.values == approx(expected, abs=0.02 * expected.max())


def test_individual_risk_is_the_sum_of_their_fire_maps(screened, yearly):
    # A run's map ends where its cloud does.
    expected = yearly(lambda run: run.fire_map.reindex(x=[102.0], y=[22.0], fill_value=0).item())
    assert expected > 0
    assert screened.individual_risk.sel(x=102, y=22) == approx(expected, rel=0.03)


def test_the_share_of_a_source_is_the_sum_over_single_runs(screened, yearly):
    expected = yearly(lambda run: run.by_source.sel(source="lorry").item())
    assert expected > 0
    assert screened.source_share.sel(source="lorry") * screened.delayed_per_year == approx(expected, rel=5e-3)


def test_the_releases_are_ranked(screened):
    assert screened.release_rank.sel(release=["tank", "tanker"]).values.tolist() == [1, 2]


def test_a_missing_frequency_leaves_the_totals_unknown_but_not_the_other_releases():
    found = gi.summary(gi.screen(even(), [TANK, leak(disc())], [WEST]))
    assert found["fires_per_year"] is None
    assert found["releases"]["tank"]["fires_per_year"] == approx(1e-5 * 0.1)  # with no sources, only immediate fires


def test_high_sources_and_isolation_count_as_in_a_run():
    """The stack is left out, and the pump is isolated at once, so only first contact with the pump counts."""
    stack = gi.Surveyed("stack", x=9, y=0, height_m=30, **ALWAYS)
    pump = gi.Surveyed("pump", x=9, y=9, isolated_after_s=0, **PUMP)
    site = surveyed(stack, pump, isolation=gi.Isolation([gi.Place(x=0, y=0)], fails_on_demand=0))
    result = gi.screen(site, [leak(disc())], [WEST])
    assert result.release_p_delayed.item() == approx(PUMP["a"] * PUMP["p"])
    assert warned(result, "with them, p_delayed is 1")


def test_one_supplied_cloud_for_unlike_weathers_gets_a_warning(screened):
    assert warned(screened, "one supplied cloud serves weathers")


def test_too_few_directions_for_a_narrow_cloud_get_a_warning():
    result = gi.screen(even(), [leak(drifting(radius=5))], [gi.Weather("D", 5)], FOUR_DIRECTIONS)
    assert warned(result, "petals")
