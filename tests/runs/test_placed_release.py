"""A screening makes a cloud afresh wherever the cloud does not say that it may be reused."""

import math

import pytest
import shapely
from helpers import disc, even, leak, lit, use
from pytest import approx

import gridign as gi
from gridign.base.checked import checked
from gridign.clouds.interface import Cloud

FLAMES = gi.Site(background=use(mu=1), cell_m=2)


def radius_m(x, from_deg):
    return 20 + x / 10 + from_deg / 9


@checked
class WiderToTheEast(Cloud):
    """And in a wind from further round. It declares nothing."""

    def track(self, conditions):
        x, _ = conditions.at
        return disc(radius_m(x, conditions.weather.from_deg)).track(conditions)


def p_delayed(x, from_deg):
    return lit(math.pi * radius_m(x, from_deg) ** 2 / 1e4)


def test_each_direction_gets_its_own_cloud():
    result = gi.screen(FLAMES, [leak(WiderToTheEast())], [gi.Weather("D", 5)], gi.Screening(directions=4))
    assert result.p_delayed.values.ravel() == approx(
        [p_delayed(0, from_deg) for from_deg in (0, 90, 180, 270)], rel=2e-3
    )


def test_each_point_of_a_route_gets_its_own_cloud():
    pipe = leak(WiderToTheEast(), route=shapely.LineString([(0, 0), (300, 0)]), spacing_m=100)
    result = gi.screen(FLAMES, [pipe], [gi.Weather("D", 5, 90)])
    assert result.spot_p_delayed.values == approx([p_delayed(x, 90) for x in (50, 150, 250)], rel=2e-3)


def test_a_cloud_that_releases_share_is_made_once(monkeypatch):
    made = []
    track = gi.clouds.Box.track
    monkeypatch.setattr(gi.clouds.Box, "track", lambda box, conditions: made.append(box) or track(box, conditions))
    releases = [leak(gi.clouds.Box(500), name, x=x, y=0) for name, x in (("one", 0), ("other", 90))]
    gi.screen(even(), releases, [gi.Weather("D", 5)], gi.Screening(directions=4))
    assert len(made) == 1


def test_a_release_by_night_needs_a_weather_by_night():
    with pytest.raises(gi.InputError, match="no weather is by night"):
        gi.screen(even(), [leak(disc(), period="night")], [gi.Weather("D", 5)])
