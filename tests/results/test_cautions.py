"""A run and a screening warn by the same rules, and the manual explains every code."""

import re

import pytest
from helpers import ALWAYS, ROOT, WEST, disc, has_caution, leak, surveyed

import gridign as gi


def as_a_run(site, release):
    return gi.simulate(site, release, WEST)


def as_a_screening(site, release):
    return gi.screen(site, [release], [WEST])


either_way = pytest.mark.parametrize("make", [as_a_run, as_a_screening])


@either_way
@pytest.mark.parametrize(("x", "is_warned"), [(50, True), (500, False)])
def test_a_high_source_gets_a_warning_where_the_cloud_passes_under_it(make, x, is_warned):
    """The flame makes ignition certain either way, but the stack could still make it earlier."""
    stack = gi.Surveyed("stack", x=x, y=0, height_m=30, **ALWAYS)
    flame = gi.Surveyed("flame", x=0, y=0, **ALWAYS)
    assert has_caution(make(surveyed(stack, flame), leak(disc())), "high-sources-left-out") == is_warned


@either_way
@pytest.mark.parametrize(("radius_m", "is_warned"), [(130.9, True), (132, False)])
def test_riskat_s_densities_get_a_warning_under_a_tenth_of_its_cloud(make, radius_m, is_warned):
    """A disc of 131.1 m covers 5.4 ha."""
    result = make(gi.Site(background="urban"), leak(disc(radius_m)))
    assert has_caution(result, "density-set-on-larger-cloud") == is_warned


def test_the_manual_lists_exactly_the_codes_in_use():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "gridign").rglob("*.py"))
    in_use = set(re.findall(r'Caution\(\s*"([\w-]+)"', source))
    listed = re.findall(r"^\| `([\w-]+)` \|", (ROOT / "docs/warnings.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(in_use | {"unrecorded"})
