"""Points that are each at their own height meet just what a slice of the cloud at that height gives."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import WEST, disc, run, surveyed, warned

import gridign as gi
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Points
from gridign.clouds.leaks.disc import Disc
from gridign.ignition import heights, source_table
from gridign.ignition.heights import CloudByHeight
from gridign.physics.fuels import find_fuel

X, Y, Z, TIME_S = np.linspace(-50, 250, 61), np.linspace(-80, 80, 33), np.array([0.0, 2, 5, 12]), np.arange(0, 61.0, 5)


def fractions(time_s):
    """A blob that drifts at 3 m/s and is richest 2 m up, as [z, y, x]."""
    return 0.2 * np.exp(-(((X - 3 * time_s) / 40) ** 2) - (Y[:, None] / 30) ** 2 - ((Z[:, None, None] - 2) / 5) ** 2)


FRAMES = np.array([fractions(time_s) for time_s in TIME_S])
CLOUDS = {
    "box": gi.clouds.Box(10_000, rich="inert"),
    "dense plume": gi.clouds.DensePlume(60, 200, rich="inert"),
    "Gaussian cloud": gi.clouds.GaussianCloud(rate_kg_s=100, duration_s=60),
    "raised Gaussian cloud": gi.clouds.GaussianCloud(rate_kg_s=20, duration_s=60, height_m=9),
    "Gaussian plume": gi.clouds.GaussianPlume(100, 600, height_m=4),
    "Gaussian puff": gi.clouds.GaussianPuff(500, height_m=4),
    "jet": gi.clouds.Jet(100, 60, 100, height_m=4, rich="inert"),
    "overfill": Disc(vapour_kg_s=20, cloud_m3_s=200, depth_m=4, duration_s=300),
    "shape of known depth": disc(depth_m=4),
    "shape of unknown depth": disc(),
    "field": gi.clouds.Field(FRAMES, x=X, y=Y, z=Z, time_s=TIME_S, depth_m=8),
    "steady field": gi.clouds.Field(fractions(20), x=X, y=Y, z=Z, duration_s=200),
    "mask": gi.clouds.Field(FRAMES[:8] > 0.02, x=X, y=Y, z=Z, time_s=TIME_S[:8]),
}


def spans_s(intervals, count):
    """For each point: when it is first covered, and for how long in all."""
    first_s = np.zeros(count)
    first_s[intervals.contacts().point] = intervals.contacts().start
    return np.array([first_s, np.bincount(intervals.point, intervals.end - intervals.start, count)])


@pytest.mark.parametrize("air_changes_per_h", [None, 400.0])
@pytest.mark.parametrize("name", CLOUDS)
def test_each_point_meets_the_slice_at_its_height(name, air_changes_per_h):
    cloud = CloudByHeight(CLOUDS[name].track(Conditions(WEST, find_fuel("propane"))))
    rng = np.random.default_rng(0)
    count = 2000
    x = rng.uniform(-20, 200, count)
    points = Points(x, rng.normal(0, 3 + np.abs(x) / 10), rng.choice([0.5, 2.5, 3.7, 6.0, 9.5], count))
    air_changes = None if air_changes_per_h is None else np.full(count, air_changes_per_h)

    sliced = cloud._exposure_slice_by_slice(points, air_changes)
    assert sliced.flammable.size > 20
    for at_once, by_slice in zip(cloud.exposure_at_own_heights(points, air_changes), sliced, strict=True):
        # A slice is drawn between stations, so it may miss a point on its very edge.
        agree = np.isclose(spans_s(at_once, count), spans_s(by_slice, count), rtol=0.01, atol=0.05).all(axis=0)
        assert np.count_nonzero(~agree) <= 0.02 * by_slice.size


def pumps_at_many_heights():
    rng = np.random.default_rng(1)
    places = zip(rng.uniform(0, 100, 40), rng.uniform(-8, 8, 40), rng.uniform(0.1, 12, 40), strict=True)
    pump = gi.Surveyed("pump", x=0, y=0, p=0.05, a=0.2, lambda_per_min=1, present=0.7)
    return surveyed(*(replace(pump, name=f"pump {x}", x=x, y=y, height_m=z) for x, y, z in places))


@pytest.mark.parametrize("name", ["box", "raised Gaussian cloud"])
def test_a_run_gives_each_source_the_chance_that_slices_give(name, monkeypatch):
    at_once = run(pumps_at_many_heights(), CLOUDS[name])
    monkeypatch.setattr(source_table, "MOST_SLICES", 100)
    monkeypatch.setattr(heights, "MOST_SLICES", 100)
    sliced = run(pumps_at_many_heights(), CLOUDS[name])
    assert sliced.p_delayed > 0.05
    assert at_once.by_source.values == pytest.approx(sliced.by_source.values, rel=2e-3, abs=1e-9)


def test_sources_at_many_heights_over_a_cloud_of_unknown_depth_are_left_out_with_a_warning():
    site = pumps_at_many_heights()
    result = run(site, disc(radius=150))
    assert ((result.by_source > 0).values == [source.height_m <= 3 for source in site.sources]).all()
    assert warned(result, "with them, p_delayed is")
