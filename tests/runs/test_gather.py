"""Warnings that rest on all the releases of a study together."""

import pytest
from helpers import WEST, disc, has_caution, leak, surveyed

import gridign as gi


@pytest.mark.parametrize(("second_x", "is_warned"), [(300, False), (600, True)])
def test_a_detector_is_out_of_reach_only_if_no_release_reaches_it(second_x, is_warned):
    site = surveyed(isolation=gi.Isolation([gi.Place(x=0, y=0), gi.Place(x=300, y=0)], fails_on_demand=0))
    releases = [leak(disc(20), "first"), leak(disc(20), "second", x=second_x, y=0)]
    assert has_caution(gi.screen(site, releases, [WEST]), "detector-out-of-reach") is is_warned
