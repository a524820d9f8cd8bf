"""The harm if a release happened at each of its points."""

import pytest
import shapely
from helpers import WEST, disc, even, leak

import gridign as gi


@pytest.mark.parametrize("name", ["pipr", "tank"], ids=["misspelt", "at one point"])
def test_a_release_with_no_route_or_area_is_refused(name):
    releases = [leak(disc(), "pipe", route=shapely.LineString([(0, 0), (40, 0)]), spacing_m=20), leak(disc(), "tank")]
    with pytest.raises(gi.InputError, match=f"release: '{name}'.*pipe"):
        gi.plot.siting_map(gi.screen(even(), releases, [WEST]), release=name)
