"""The model's equations, against closed forms."""

import math

import numpy as np
import pytest
import shapely
from helpers import ALWAYS, PUMP, SITES, disc, drifting, even, growing, hazard_of, lit, q, run, surveyed, use, warned
from pytest import approx

import gridign as gi


@pytest.mark.parametrize("present", [1, 0.3])
def test_eq_4_for_a_source_that_the_cloud_passes(present):
    result = run(surveyed(gi.Surveyed("pump", x=203, y=30, present=present, **PUMP)), drifting())
    assert result.p_delayed == approx(present * (1 - q(2 * 40 / 5, **PUMP)), rel=1e-12)


def test_eq_7_at_every_time():
    result = run(even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP)), disc())
    expected = [lit(0.5 * math.pi * (1 - q(t, **PUMP))) for t in result.time_s.values]
    assert result.cumulative_probability.values == approx(expected, rel=1e-3)


def test_eqs_5_and_8_with_immediate_ignition():
    site = even(
        gi.Scattered("doors", mu_per_ha=0.2, p=0.5, on_s=20, off_s=100),
        gi.Scattered("flames", mu_per_m2=5e-6, p=1, on_s=5, off_s=0),
    )
    result = run(site, disc(), immediate=0.2)
    delayed = 0.8 * lit(math.pi * (0.2 * (1 - q(300, 0.5, 1 / 6, 0.5)) + 0.05))
    assert [result.p_delayed, result.p_ignition, result.p_safe] == approx(
        [delayed, 0.2 + delayed, 0.8 - delayed], rel=1e-3
    )


@pytest.mark.parametrize(
    ("p", "a", "rate", "chance"),
    [
        (0, 1, math.inf, 0),
        (0.1, 0, math.inf, 1),
        (0.1, 1, 0, 0.1),
        (0.1, 0, 2, lit(1)),
        (1, 0, 1e9, 1),
        (1, 0, 1e-13, 5e-13),
    ],
)
def test_corner_values(p, a, rate, chance):
    result = run(even(gi.Scattered("s", mu_per_ha=0.2, p=p, a=a, lambda_per_min=rate)), disc())
    assert result.p_delayed == approx(lit(0.2 * math.pi * chance), rel=1e-3, abs=0)
    assert warned(result, "is continuous") == (p == 0.1 and rate == math.inf)
    one = run(surveyed(gi.Surveyed("s", x=0, y=0, p=p, a=a, lambda_per_min=rate)), disc())
    assert one.p_delayed == approx(chance, rel=1e-9, abs=0)


def test_a_faint_probability_keeps_its_digits():
    assert run(even(gi.Scattered("s", mu_per_ha=1e-14, **ALWAYS)), disc()).p_delayed == approx(
        math.pi * 1e-14, rel=1e-3, abs=0
    )


def test_steady_sources_count_area_times_time():
    result = run(even(gi.Steady("walkers", rate_per_ha_per_min=0.3)), drifting())
    assert hazard_of(result) == approx(0.3 * math.pi * 0.25 * 100 / 60, rel=1e-3)


def test_the_clock_goes_on_when_the_cloud_returns():
    away = gi.clouds.Ellipses(
        [0, 60, 60.001, 200, 200.001, 260],
        *np.transpose([(-60, 60, 60)] * 2 + [(140, 260, 60)] * 2 + [(-60, 60, 60)] * 2),
    )
    site = gi.Site([(shapely.box(-10, -10, 10, 10), use(mu=20, behaviour=PUMP))], background="none", cell_m=2)
    assert hazard_of(run(site, away)) == approx(0.8 * (1 - q(120, **PUMP)), rel=1e-4)
    assert run(surveyed(gi.Surveyed("s", x=0, y=0, **PUMP)), away).p_delayed == approx(1 - q(120, **PUMP), rel=1e-4)


@pytest.mark.parametrize("from_deg", [270, 180, 225, 13])
def test_a_fast_cloud_skips_no_ground_whichever_way_it_goes(from_deg):
    result = run(even(), drifting(100.7, 900), gi.Weather("D", 5, from_deg))
    assert result.swept_area_m2 == approx(math.pi * 100.7**2 + 201.4 * 900, rel=1e-3)


def test_a_cloud_smaller_than_a_cell():
    assert hazard_of(run(even(gi.Scattered("s", mu_per_ha=50, **ALWAYS), cell_m=25), disc(3), x=3, y=4)) == approx(
        50e-4 * 9 * math.pi, rel=2e-3
    )


def test_the_wind_comes_from_its_direction():
    site = gi.Site([(shapely.box(-170, -170, -130, -130), use(mu=5))], background="none")
    found = [hazard_of(run(site, drifting(), gi.Weather("D", 5, from_deg))) for from_deg in (45, 135, 225, 315)]
    assert found == approx([0.8, 0, 0, 0])


@pytest.mark.parametrize("steps", [1, 7, 5000])
def test_the_answer_does_not_depend_on_the_steps(steps):
    site = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))
    usual, other = run(site, growing()), run(site, growing(), steps=steps)
    assert other.p_delayed == approx(float(usual.p_delayed), rel=1e-11)
    assert [other.risk_m2, other.mean_time_s, other.p_edge] == approx(
        [float(usual[key]) for key in ("risk_m2", "mean_time_s", "p_edge")], rel=2e-3
    )


def test_edge_shares():
    pumps = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))

    def share(cloud, site=pumps, **keys):
        result = run(site, cloud, **keys)
        return float(result.p_edge / result.p_delayed)

    assert share(disc()) == approx(0.36, abs=2e-3)
    assert share(disc(), edge_fraction=0.5) == approx(0.75, abs=2e-3)
    assert share(disc(), edge_width_m=10) == approx(0.19, abs=2e-3)
    assert share(growing(), even(gi.Scattered("s", mu_per_ha=0.3, **ALWAYS))) == approx(1)
    ellipse = shapely.affinity.scale(shapely.Point(0, 0).buffer(1, 256), 200, 30)
    long = gi.clouds.Ellipses([0, 300], [-200] * 2, [200] * 2, [30] * 2)
    assert share(long) == approx(1 - ellipse.buffer(-6).area / ellipse.area, abs=2e-3)


def test_the_clock_carries_over_into_the_core():
    """The front reaches the source at 30 s, the core from 32 to 48 s, and the back leaves at 50 s."""
    fast = {"p": 1, "a": 0.1, "lambda_per_min": 6}
    central = q(2, **fast) - q(18, **fast)
    assert run(surveyed(gi.Surveyed("s", x=200, y=0, **fast)), drifting()).p_central == approx(central, rel=2e-3)
    patch = gi.Site([(shapely.box(199, -1, 201, 1), use(mu=1e-3, behaviour=fast))], background="none", cell_m=1)
    assert run(patch, drifting()).p_central == approx(4e-7 * central, rel=2e-3)


def test_a_certain_source_is_an_exact_stopping_time_and_ties_share():
    flames = [
        gi.Surveyed(name, x=x, y=y, **ALWAYS)
        for name, x, y in (("left", 233, 30), ("right", 233, -30), ("late", 400, 0))
    ]
    result = run(gi.Site(background=use(mu=0.1), sources=flames), drifting(), gi.Weather("D", 5, 270))
    unlit = math.exp(-0.1e-4 * (math.pi * 50**2 + 100 * 193))
    assert result.p_delayed == approx(1, abs=1e-12)
    assert result.by_source.sel(source=["left", "right", "late"]).values == approx([unlit / 2, unlit / 2, 0], rel=1e-3)
    assert run(surveyed(flames[0]), drifting()).mean_time_s == approx(193 / 5, rel=1e-9)


def test_ignition_before_the_greatest_size():
    cloud = gi.clouds.Ellipses([0, 100, 400], [0, -100, -100], [0, 100, 100], [0, 100, 100])
    result = run(even(gi.Steady("s", rate_per_ha_per_min=0.1)), cloud)
    assert result.p_before_max == approx(lit(0.1 / 60 * math.pi * 100 / 3 * 0.99**1.5), rel=2e-3)
    assert run(even(gi.Scattered("s", mu_per_ha=1, **ALWAYS)), disc()).p_before_max == 0


def figure_4(mu):
    """In hectares: the risk in all, and off site."""
    total = lit(mu) / mu + math.exp(-mu) * lit(5.3 * mu) / (mu / 10) - 54 * math.exp(-6.3 * mu)
    return total, math.exp(-mu) * (lit(5.3 * mu) / (mu / 10) - 53 * math.exp(-5.3 * mu))


def test_figures_3_and_4():
    result = gi.load_study(SITES / "rew-1ha/study.toml").run()
    mus = [0.01, 0.1, 0.27, 1, 5]
    curve = gi.risk_curve(result, scales=mus)
    assert curve.p_delayed.values == approx([lit(6.3 * mu) for mu in mus], rel=1e-3)
    assert np.column_stack([curve.risk_m2, curve.risk_offsite_m2]) / 1e4 == approx(
        np.array([figure_4(mu) for mu in mus]), rel=2e-3
    )
    assert [curve.peak_scale, curve.peak_risk_m2] == approx([0.2474, 12.58e4], rel=1e-3)
    assert figure_4(0.27)[0] / 12.579 == approx(1 - 0.0035, abs=2e-4)


def test_the_map_shows_where_it_lights():
    """Over continuous sources, a growing disc lights at radius r with density mu exp(-mu pi r^2)."""
    result = run(even(gi.Scattered("s", mu_per_ha=0.2, **ALWAYS)), growing())
    for x in (41, 101, 181):
        unlit = math.exp(-0.2e-4 * math.pi * (x**2 + 1))
        assert result.ignition_map.sel(x=x, y=1) == approx(4 * 0.2e-4 * unlit, rel=0.03)
        assert result.fire_map.sel(x=x, y=1) == approx(unlit - math.exp(-0.8 * math.pi), rel=0.1)


def test_a_cloud_with_no_core_or_no_width():
    pumps = even(gi.Scattered("pumps", mu_per_ha=5, **PUMP))
    assert run(pumps, gi.clouds.Ellipses([0, 60], [0, 0], [0, 200], [0, 15]), edge_width_m=20).p_central == 0
    assert run(pumps, gi.clouds.Ellipses([0, 60], [0, 0], [0, 200], [0, 0])).p_delayed == 0
