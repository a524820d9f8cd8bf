"""`gridign diff`: the screening of each variant beside the base case."""

import math

import pytest
import shapely
from helpers import WEST, disc, leak, lit, study_file, use
from pytest import approx
from screening_cases import ONCE_A_YEAR

import gridign as gi
from gridign.runs import budget

VARIANTS = """
[[variant]]
name = "more"
land_use.yard.control = "poor"

[[variant]]
name = "moved"
release = [{ name = "leak", x = 500 }]
"""

HAZARD = 0.2 * math.pi
"""Of the base case. Poor control doubles it, and moving the release over the same yard leaves it alone."""


@pytest.fixture
def variants(cli, here):
    return cli.json("diff", study_file(ONCE_A_YEAR, more=VARIANTS), "-o", "out")["variants"]


def test_a_rise_is_measured_and_flagged(variants):
    assert variants["more"]["change_in_fires_per_year"] == approx(lit(2 * HAZARD) - lit(HAZARD), rel=2e-3)
    assert "fires_per_year" in variants["more"]["rises"]


def test_a_moved_release_moves_the_risk_and_is_not_flagged(variants):
    at_the_new_place = gi.load_result("out/diff.nc").individual_risk.sel(x=501, y=1)
    assert at_the_new_place.sel(variant=["base", "more", "moved"]).values == approx([0, 0, lit(HAZARD)], rel=1e-3)
    assert not variants["moved"]["rises"]


def diff(site, releases, variant_site=None, variant_releases=None):
    variant = gi.Study(variant_site or site, variant_releases or releases, [WEST])
    return gi.Study(site, releases, [WEST], variants={"variant": variant}).diff(workers=1)


def crowd(cell_m=5, onsite=False):
    """Two people and one flame to the hectare."""
    boundary = shapely.box(-999, -999, 999, 999) if onsite else None
    return gi.Site(background=use(people_per_ha=2), cell_m=cell_m, boundary=boundary)


def fireball(name, radius_m, per_year):
    return leak(disc(10), name, immediate=1, immediate_harm_radius_m=radius_m, frequency_per_year=per_year)


@pytest.mark.parametrize("people", ["offsite", "onsite"])
@pytest.mark.parametrize("rare_radius_m", [450, 215], ids=["far out", "just past the common fires"])
def test_a_rise_in_the_tail_of_the_fn_curve_is_flagged(people, rare_radius_m):
    """The common fire kills 25, and the rare one 127 or 29."""
    common = fireball("common", 199, 1e-2)
    rare, less_rare = (fireball("rare", rare_radius_m, per_year) for per_year in (1e-8, 2e-7))
    result = diff(crowd(onsite=people == "onsite"), [common, rare], variant_releases=[common, less_rare])
    assert result.rises.values[1] == f"part of the {people} FN curve"


def test_a_rise_between_two_points_of_the_logarithmic_axis_is_flagged_and_kept():
    """The rare fire kills 101 or 125. The axis has N = 100 and 125.9."""
    common = fireball("common", 199, 1e-2)
    small, large = (fireball("rare", math.sqrt(deaths / 2e-4 / math.pi), 1e-7) for deaths in (101, 125))
    result = diff(crowd(), [common, small], variant_releases=[common, large])
    assert result.rises.values[1] == "part of the offsite FN curve"
    assert result.whole_fn_per_year.sel(people="all", whole_deaths=115).values == approx([0, 1e-7], abs=1e-12)


def test_a_fire_that_just_passes_a_point_of_the_fn_curve_is_not_flagged():
    """It kills 18.996 or 19.008, and F(20) goes from nothing to 0.008 of its frequency."""
    base, variant = (gi.Site(background=use(people_per_ha=deaths / math.pi), cell_m=5) for deaths in (18.996, 19.008))
    assert diff(base, [fireball("leak", 100, 1)], variant_site=variant).rises.values[1] == ""


def test_a_route_that_is_cut_at_other_points_is_not_flagged():
    """The house is in reach of the same stretch of both."""
    site = gi.Site([(shapely.box(100, 20, 110, 30), use("house", people_per_ha=400))], background=use())
    base, variant = (
        [leak(disc(40), route=shapely.LineString([(start, 0), (start + 150, 0)]), frequency_per_km_year=1)]
        for start in (30, 37.3)
    )
    assert diff(site, base, variant_releases=variant).rises.values[1] == ""


@pytest.mark.parametrize("cell_m", [3.3, 0.7, 500])
def test_the_land_use_map_is_kept_at_any_cell_size(cell_m):
    base, variant = ([leak(disc(20), x=x, y=100, frequency_per_year=1)] for x in (100, 101))
    result = diff(crowd(cell_m), base, variant_releases=variant)
    assert result.land_use_map.sel(x=100, y=100, method="nearest") >= 0


@pytest.mark.parametrize("variant_cell_m", [1, 3.3, 25])
def test_a_variant_with_other_cells_has_its_risk_averaged_onto_the_base_cases(variant_cell_m):
    """Over the whole map, the risk adds up to the area that is expected to burn."""
    result = diff(crowd(10), [leak(disc(14), frequency_per_year=1)], variant_site=crowd(variant_cell_m))
    area_m2 = math.pi * 14**2
    assert result.individual_risk.sum(["x", "y"]).values * 10**2 == approx(area_m2 * lit(area_m2 / 1e4), rel=0.01)
    assert result.individual_risk.attrs["units"]


def test_a_variants_route_is_drawn():
    base, variant = (
        [leak(disc(100), route=shapely.LineString([(0, y), (50, y)]), frequency_per_year=1)] for y in (0, 300)
    )
    lines = {line.get_label(): line for line in gi.plot.site_map(diff(crowd(), base, variant_releases=variant)).lines}
    assert lines["release in 'variant'"].get_xydata()[:2].tolist() == [[0, 300], [50, 300]]


def test_the_land_use_map_goes_as_far_as_any_variant():
    """The pond is out of reach of both."""
    site = gi.Site([(shapely.box(280, -10, 310, 20), use("pond"))], background=use())
    base, variant = ([leak(disc(20), x=at, y=at, frequency_per_year=1)] for at in (0, 300))
    result = diff(site, base, variant_releases=variant)
    assert result.land_use[result.land_use_map.sel(x=300, y=0, method="nearest")] == "pond"
    assert result.land_use_map.min() >= 0


def test_a_release_keeps_its_spacing_when_a_variant_adds_to_the_work(monkeypatch):
    """On its own the variant could afford only coarser points for the pipe."""
    monkeypatch.setattr(budget, "MOST_ADDED_TO_A_STUDY", 150)
    pipe, far_pipe = (
        leak(disc(40), name, route=shapely.LineString([(0, y), (70, y)]), frequency_per_year=1)
        for name, y in (("pipe", 0), ("far", 300))
    )
    risk = diff(crowd(), [pipe], variant_releases=[pipe, far_pipe]).individual_risk.sel(y=slice(None, 100))
    assert risk[1].values == approx(risk[0].values, rel=1e-9)
