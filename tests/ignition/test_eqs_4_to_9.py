"""The paper's equations, against closed forms. `disc()` covers pi hectares for 300 s."""

import math

import pytest
import shapely
from helpers import ALWAYS, PUMP, disc, drifting, even, growing, hazard_of, lit, q, run, surveyed, use, warned
from pytest import approx

import gridign as gi

CORNERS = [
    pytest.param({"p": 0, "a": 1, "lambda_per_min": math.inf}, 0, id="harmless"),
    pytest.param({"p": 0.1, "a": 0, "lambda_per_min": math.inf}, 1, id="weak but continuous"),
    pytest.param({"p": 0.1, "a": 1, "lambda_per_min": 0}, 0.1, id="one chance"),
    pytest.param({"p": 0.1, "a": 0, "lambda_per_min": 2}, lit(0.1 * 2 * 5), id="never on at first contact"),
    pytest.param({"p": 1, "a": 0, "lambda_per_min": 1e9}, 1, id="very often on"),
    pytest.param({"p": 1, "a": 0, "lambda_per_min": 1e-13}, 1e-13 * 5, id="very seldom on"),
]
"""A source's behaviour, and 1 - q after five minutes."""

LEAVES_AND_RETURNS = gi.clouds.Ellipses(
    time_s=[0, 60, 60.001, 200, 200.001, 260],
    back_m=[-60, -60, 140, 140, -60, -60],
    front_m=[60, 60, 260, 260, 60, 60],
    half_width_m=[60, 60, 60, 60, 60, 60],
)
"""It is over the release point for two spells of 60 s."""


@pytest.mark.parametrize("present", [1, 0.3])
def test_eq_4_for_a_source_that_the_cloud_passes(present):
    pump = gi.Surveyed("pump", x=203, y=30, present=present, **PUMP)
    tau_s = 2 * 40 / 5  # 30 m off the axis of a disc of 50 m the chord is 2 x 40 m, and it passes at 5 m/s
    result = run(surveyed(pump), drifting())
    assert result.p_delayed == approx(present * (1 - q(tau_s, **PUMP)), rel=1e-12)


@pytest.mark.parametrize(("behaviour", "chance"), CORNERS)
def test_eq_4_at_its_corners(behaviour, chance):
    result = run(surveyed(gi.Surveyed("source", x=0, y=0, **behaviour)), disc())
    assert result.p_delayed == approx(chance, rel=1e-9, abs=0)


@pytest.mark.parametrize(("behaviour", "chance"), CORNERS)
def test_eq_7_at_the_corners_of_eq_4(behaviour, chance):
    result = run(even(gi.Scattered("sources", mu_per_ha=0.2, **behaviour)), disc())
    assert result.p_delayed == approx(lit(0.2 * math.pi * chance), rel=1e-3, abs=0)


@pytest.mark.parametrize(("behaviour", "chance"), CORNERS)
def test_only_a_weak_but_continuous_source_gets_a_warning(behaviour, chance):
    """Eq. 4 makes it certain to light the cloud, whatever its p."""
    weak_but_continuous = 0 < behaviour["p"] < 1 and math.isinf(behaviour["lambda_per_min"])
    result = run(even(gi.Scattered("sources", mu_per_ha=0.2, **behaviour)), disc())
    assert warned(result, "is continuous") == weak_but_continuous


def test_eq_7_at_every_time():
    result = run(even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP)), disc())
    expected = [lit(0.5 * math.pi * (1 - q(time_s, **PUMP))) for time_s in result.time_s.values]
    assert result.time_s.max() == approx(300)
    assert result.cumulative_probability.values == approx(expected, rel=1e-3)


def test_eqs_5_and_8_with_immediate_ignition():
    doors = gi.Scattered("doors", mu_per_ha=0.2, p=0.5, on_s=20, off_s=100)
    flames = gi.Scattered("flames", mu_per_m2=5e-6, p=1, on_s=5, off_s=0)
    q_door = q(300, p=0.5, a=20 / 120, lambda_per_min=60 / 120)  # eq. 5: on for 20 s in every 120 s
    p_delayed = 0.8 * lit(math.pi * (0.2 * (1 - q_door) + 0.05))  # eq. 8: the hazards of the two types add
    result = run(even(doors, flames), disc(), immediate=0.2)
    assert result.p_delayed == approx(p_delayed, rel=1e-3)
    assert result.p_ignition == approx(0.2 + p_delayed, rel=1e-3)
    assert result.p_safe == approx(0.8 - p_delayed, rel=1e-3)


def test_a_faint_probability_keeps_its_digits():
    result = run(even(gi.Scattered("flames", mu_per_ha=1e-14, **ALWAYS)), disc())
    assert result.p_delayed == approx(math.pi * 1e-14, rel=1e-3, abs=0)


def test_steady_sources_count_area_times_time():
    area_ha = math.pi * 50**2 / 1e4
    minutes = 100 / 60
    result = run(even(gi.Steady("walkers", rate_per_ha_per_min=0.3)), drifting())
    assert hazard_of(result) == approx(0.3 * area_ha * minutes, rel=1e-3)


def test_the_clock_of_a_cell_goes_on_when_the_cloud_returns():
    plot = shapely.box(-10, -10, 10, 10)
    site = gi.Site([(plot, use(mu=20, behaviour=PUMP))], background="none", cell_m=2)
    expected_sources = 20 * plot.area / 1e4
    assert hazard_of(run(site, LEAVES_AND_RETURNS)) == approx(expected_sources * (1 - q(120, **PUMP)), rel=1e-4)


def test_the_clock_of_a_surveyed_source_goes_on_when_the_cloud_returns():
    result = run(surveyed(gi.Surveyed("pump", x=0, y=0, **PUMP)), LEAVES_AND_RETURNS)
    assert result.p_delayed == approx(1 - q(120, **PUMP), rel=1e-4)


@pytest.fixture(scope="module")
def grown_over_flames():
    """A disc grows to 4 pi hectares over 0.2 flames a hectare. It is unlit at radius r with chance exp(-mu pi r^2)."""
    return run(even(gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS)), growing())


def unlit_on_reaching(x, y):
    return math.exp(-0.2e-4 * math.pi * (x**2 + y**2))


@pytest.mark.parametrize("x", [41, 101, 181])
def test_a_cell_lights_the_cloud_if_it_has_a_flame_and_the_cloud_arrives_unlit(grown_over_flames, x):
    flames_in_cell = 0.2e-4 * 2**2
    assert grown_over_flames.ignition_map.sel(x=x, y=1) == approx(flames_in_cell * unlit_on_reaching(x, 1), rel=0.03)


@pytest.mark.parametrize("x", [41, 101, 181])
def test_a_cell_is_in_the_fire_if_the_cloud_lights_after_reaching_it(grown_over_flames, x):
    never_lit = math.exp(-0.2 * 4 * math.pi)
    assert grown_over_flames.fire_map.sel(x=x, y=1) == approx(unlit_on_reaching(x, 1) - never_lit, rel=0.1)
