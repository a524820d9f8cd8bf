"""What must hold for any site and cloud."""

import math

import numpy as np
import pytest
import shapely.ops
from helpers import ALWAYS, PASSING, plant_and_town, run, use
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import gridign as gi
from gridign.verification import STORIES, closed_forms, story

chances = st.sampled_from([0.0, 1.0]) | st.floats(0.01, 1)
behaviours = st.fixed_dictionaries(
    {"p": chances, "a": chances, "lambda_per_min": st.sampled_from([0, math.inf]) | st.floats(0.01, 300)}
)
kinds = st.lists(st.tuples(st.floats(0.01, 3), behaviours), min_size=1, max_size=2)
plots = st.lists(
    st.tuples(st.integers(-50, 200), st.integers(-80, 80), st.integers(15, 70), kinds),
    min_size=1,
    max_size=3,
    unique_by=lambda plot: plot[2],
)
items = st.lists(st.tuples(st.integers(-50, 200), st.integers(-60, 60), chances, behaviours), max_size=2)
frames = st.lists(st.tuples(st.integers(-50, 200), st.integers(20, 150), st.integers(20, 80)), min_size=2, max_size=4)


def outcome(plots, items, frames, *, scale=1.0, turn=0.0, shift=(0, 0), halves=False, backwards=False):
    def moved(shape):
        return shapely.affinity.translate(shapely.affinity.rotate(shape, -turn, (0, 0)), *shift)

    features = []
    for i, (x, y, radius, types) in enumerate(plots):
        copies = ("", "b") if halves else ("",)
        sources = [
            gi.Scattered(f"{j}{copy}", mu_per_ha=mu * scale / len(copies), **keys)
            for j, (mu, keys) in enumerate(types)
            for copy in copies
        ]
        features.append(
            (
                moved(shapely.Point(x, y).buffer(radius, 2)),
                gi.LandUse(f"use {i}", sources, people_per_ha=9, obstruction="medium"),
            )
        )
    spots = [moved(shapely.Point(x + 0.37, y + 0.21)) for x, y, _, _ in items]
    surveyed = [
        gi.Surveyed(f"item {i}", x=at.x, y=at.y, present=item[2], **item[3])
        for i, (at, item) in enumerate(zip(spots, items, strict=True))
    ]
    order = slice(None, None, -1 if backwards else 1)
    site = gi.Site(
        features[order],
        background=use(mu=0.05 * scale),
        sources=surveyed[order],
        boundary=moved(shapely.box(-60, -60, 60, 60)),
        cell_m=1.5,
    )
    back, length, width = np.transpose(frames)
    cloud = gi.clouds.Ellipses(
        *(column[order] for column in (40.0 * np.arange(len(frames)), back, back + length, width))
    )
    return run(site, cloud, gi.Weather("D", 5, (270 + turn) % 360), immediate=0.1, x=shift[0], y=shift[1])


def headlines(result):
    return [float(result.p_delayed), float(result.p_edge), float(result.risk_m2 / result.max_area_m2)]


@given(plots, items, frames)
def test_probabilities_are_bounded_rise_and_add_up(plots, items, frames):
    result = outcome(plots, items, frames)
    curve, total = result.cumulative_probability.values, float(result.p_delayed)
    assert curve[0] >= 0.1 and curve[-1] <= 1 and (np.diff(curve) >= 0).all()
    sums = [result[name].sum() for name in ("by_source", "by_land_use", "ignition_map", "ignition_weight")]
    assert [*sums, result.p_edge + result.p_central, result.p_flash_fire + result.p_explosion] == approx(
        [total] * 6, rel=1e-8
    )
    assert min(result.p_edge, result.p_central, result.ignition_map.min(), result.p_before_max) >= 0
    assert result.fire_map.sum() * 1.5**2 == approx(float(result.risk_m2), rel=1e-8)
    assert result.risk_offsite_m2 <= result.risk_m2 * (1 + 1e-12) and result.p_before_max <= total
    assert outcome(plots, items, frames, scale=1.7).p_delayed >= total - 1e-12


@given(plots, items, frames, st.floats(0, 360), st.tuples(st.floats(-1e5, 1e5), st.floats(-1e5, 1e5)))
def test_turning_and_shifting_site_and_wind_together(plots, items, frames, turn, shift):
    assert headlines(outcome(plots, items, frames, turn=turn, shift=shift)) == approx(
        headlines(outcome(plots, items, frames)), abs=6e-3
    )


@given(plots, items, frames)
def test_splitting_a_type_and_reordering(plots, items, frames):
    assert headlines(outcome(plots, items, frames, halves=True, backwards=True)) == approx(
        headlines(outcome(plots, items, frames)), abs=1e-9
    )


@given(st.floats(-1, 1), st.floats(60, 200))
def test_splitting_a_polygon(slope, at):
    whole, works = shapely.Point(130, 0).buffer(90), use(mu=0.4)
    pieces = shapely.ops.split(whole, shapely.LineString([(at - 200 * slope, -200), (at + 200 * slope, 200)])).geoms
    results = [
        run(gi.Site([(shape, works) for shape in shapes], background="none"), PASSING) for shapes in ([whole], pieces)
    ]
    assert headlines(results[1]) == approx(headlines(results[0]), abs=1e-9)


def test_the_error_falls_as_cells_shrink():
    plot = shapely.Point(104, 3).buffer(30)
    exact = 1 - math.exp(-plot.intersection(shapely.Point(0, 0).buffer(100, 256)).area / 1e4)
    cloud = gi.clouds.Ellipses([0, 9], [-100] * 2, [100] * 2, [100] * 2)
    errors = [
        abs(run(gi.Site([(plot, use(behaviour=ALWAYS))], background="none", cell_m=size), cloud).p_delayed / exact - 1)
        for size in (40, 10, 0.5)
    ]
    assert errors[0] > errors[1] > errors[2] and errors[2] < 1e-3
    assert run(plant_and_town(cell_m=1), PASSING).risk_m2 == approx(
        float(run(plant_and_town(), PASSING).risk_m2), rel=3e-3
    )


@pytest.mark.parametrize("name", STORIES)
def test_the_monte_carlo_agrees(name):
    assert [check for check in story(name, 100_000, seed=2) if not check.passed] == []


def test_the_closed_forms_of_verify():
    assert [check.passed for check in closed_forms()] == [True] * 6
