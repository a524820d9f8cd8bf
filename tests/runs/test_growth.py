"""Very many of one thing: the values stay right, and the work does not grow as its square."""

import numpy as np
import pytest
import shapely

import gridign as gi
from gridign.clouds.interface import Track
from gridign.clouds.tracks import outline
from gridign.inputs import release_points
from gridign.runs import fineness, release_placer

pytestmark = pytest.mark.filterwarnings("ignore::gridign.ModelWarning")

WEST = gi.Weather("D", 5, 270)
STILL = gi.clouds.Ellipses([0, 100], [-50, -50], [50, 50], [50, 50])


def run(sources, cloud=STILL, background="none", **keys):
    site = gi.Site(background=background, sources=sources, **keys)
    return gi.simulate(site, gi.Release("leak", x=0, y=0, fuel="propane", cloud=cloud), WEST)


def test_rooms_with_their_own_air_changes_fill_in_one_pass(monkeypatch):
    passes = []
    indoors = Track.indoors
    monkeypatch.setattr(Track, "indoors", lambda *arguments: passes.append(1) or indoors(*arguments))
    rates_per_h = np.linspace(10, 200, 50)
    rooms = [
        gi.Surveyed(f"room {rate}", x=5, y=5, p=0.01, a=0, lambda_per_min=1, air_changes_per_h=rate)
        for rate in rates_per_h
    ]
    # Gas at twice the LFL brings a room to the LFL in ln 2 air changes.
    flammable_s = np.maximum(100 - 3600 * np.log(2) / rates_per_h, 0)
    assert float(run(rooms).p_delayed) == pytest.approx(-np.expm1(-0.01 / 60 * flammable_s.sum()), rel=1e-6)
    assert len(passes) == 1


@pytest.mark.parametrize("present", [1, 0.5])
def test_many_delays_need_no_step_each(present):
    delays_s = np.random.default_rng(1).uniform(0, 120, 1000)
    sources = [
        gi.Surveyed(f"pump {n}", x=5, y=5, p=1e-3, a=0, lambda_per_min=1, present=present, isolated_after_s=delay_s)
        for n, delay_s in enumerate(delays_s)
    ]
    result = run(sources, isolation=gi.Isolation([gi.Place(x=0, y=0)], fails_on_demand=0.1))

    def p_lit(running_s):
        return 1 - np.prod(1 + present * np.expm1(-1e-3 / 60 * running_s))

    expected = 0.9 * p_lit(np.minimum(delays_s, 100)) + 0.1 * p_lit(np.full(1000, 100))
    assert float(result.p_delayed) == pytest.approx(expected, rel=1e-6)
    assert result.sizes["time_s"] < 1000


def test_close_frames_give_the_disc_that_they_trace_without_a_surface_each(monkeypatch):
    surfaces = []
    depth_in = outline.depth_in
    monkeypatch.setattr(outline, "depth_in", lambda *arguments: surfaces.append(1) or depth_in(*arguments))
    frames = {time_s: shapely.Point(time_s, 0).buffer(50, quad_segs=32) for time_s in np.linspace(0, 100, 601)}
    traced = run([], gi.clouds.Outlines(frames), "urban")
    disc = run([], gi.clouds.Ellipses([0, 100], [-50, 50], [50, 150], [50, 50]), "urban")
    assert float(traced.p_delayed) == pytest.approx(float(disc.p_delayed), rel=3e-3)
    assert float(traced.p_edge) == pytest.approx(float(disc.p_edge), rel=1e-2)
    assert len(surfaces) < 300


@pytest.mark.parametrize(
    "where", [{"area": shapely.box(0, 0, 2000, 2000)}, {"route": shapely.LineString([(0, 0), (1e6, 0)])}]
)
def test_too_fine_a_spacing_is_refused_before_anything_is_cut(monkeypatch, where):
    def coarsely(shape, spacing_m):
        assert spacing_m > 1
        return release_points.cut(shape, spacing_m)

    for module in (fineness, release_placer):
        monkeypatch.setattr(module, "cut", coarsely)
    release = gi.Release("leak", frequency_per_year=1e-5, cloud=STILL, spacing_m=1, **where)
    with pytest.raises(gi.InputError, match="the number of scenarios"):
        gi.screen(gi.Site(background="rural"), [release], [gi.Weather("D", 5)], gi.Screening(directions=36), workers=1)
