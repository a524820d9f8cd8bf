"""What a cloud declares that it depends on, and that a track cannot be changed."""

import copy
import dataclasses
import pickle
from dataclasses import replace

import cloudpickle
import numpy as np
import pytest
import shapely
from helpers import WEST, disc
from sample_clouds import SLOPE, propane_in

import gridign as gi
from gridign.base.checked import checked
from gridign.clouds import Auto, Box, DensePlume, Field, Footprint, GaussianPlume, GaussianPuff, Jet, Outlines
from gridign.clouds.interface import Cloud
from gridign.clouds.models.model import Model
from gridign.clouds.supplied.base import Supplied
from gridign.clouds.tracks.ellipse import still_disc
from gridign.physics.fuels import find_fuel

SQUARE = shapely.box(0, -20, 40, 20)
CLOUDS = {
    "box": Box(500),
    "dense plume": DensePlume(10, 60),
    "puff": GaussianPuff(50),
    "plume": GaussianPlume(5, 60),
    "gaussian cloud": gi.clouds.GaussianCloud(rate_kg_s=5, duration_s=60),
    "auto": Auto(mass_kg=500),
    "jet": Jet(10, 60, 100),
    "ellipses": disc(depth_m=2),
    "outlines": Outlines({0: SQUARE, 60: SQUARE}),
    "footprint": Footprint(SQUARE, 60),
    "field": Field((SLOPE * 2).assign_attrs(units="kg m-3")),
}
each_cloud = pytest.mark.parametrize("cloud", CLOUDS.values(), ids=CLOUDS)

OTHER_WEATHER = {
    "stability": "F",
    "wind_m_s": 2,
    "from_deg": 10,
    "name": "other",
    "period": "night",
    "weight": 0.5,
    "roughness_m": 1,
    "terrain": "urban",
    "air_temperature_c": -20,
}
BASE = propane_in(WEST)
CHANGED = {name: propane_in(replace(WEST, **{name: value})) for name, value in OTHER_WEATHER.items()} | {
    "fuel": replace(BASE, given_fuel=find_fuel("butane")),
    "lfl_fraction": replace(BASE, lfl_fraction=0.5),
    "temperature_c": replace(BASE, release_temperature_c=-30.0),
    "phase": replace(BASE, is_liquid=True),
    "release": replace(BASE, release="other"),
    "at": replace(BASE, at=(100.0, 0.0)),
}
"""Conditions that differ from `BASE` in one thing each."""


def new_cloud(parent):
    @checked
    class SaysNothing(parent):
        def track(self, conditions):
            return still_disc(10)

    return SaysNothing()


def behaviour(track):
    """Enough of a track to tell it from another."""
    x, y = np.array([5.0, 30.0]), np.zeros(2)
    inside = track.exposure(x, y).inside
    return [track.lfl, track.ufl, track.hull.tolist(), inside.start.tolist(), inside.end.tolist(), track.cautions]


def test_these_tests_change_every_field_of_a_weather():
    assert set(OTHER_WEATHER) == {field.name for field in dataclasses.fields(gi.Weather)}


@pytest.mark.parametrize("changed", CHANGED.values(), ids=CHANGED)
def test_a_cloud_that_says_nothing_is_never_reused(changed):
    cloud = new_cloud(Cloud)
    assert cloud.key(changed) != cloud.key(BASE)


@pytest.mark.parametrize("parent", [Cloud, Model, Supplied])
def test_a_new_kind_of_cloud_depends_on_place_and_direction(parent):
    cloud = new_cloud(parent)
    assert cloud.depends_on_place(BASE)
    assert cloud.depends_on_direction(BASE)


@each_cloud
def test_a_cloud_in_the_wind_s_frame_depends_on_neither_place_nor_direction(cloud):
    assert not cloud.depends_on_place(BASE)
    assert not cloud.depends_on_direction(BASE)


@each_cloud
@pytest.mark.parametrize("change", ["at", "from_deg", "release", "name", "period"])
def test_a_cloud_in_the_wind_s_frame_is_shared(cloud, change):
    assert cloud.key(CHANGED[change]) == cloud.key(BASE)


@each_cloud
def test_conditions_with_one_key_give_one_track(cloud):
    expected = behaviour(cloud.track(BASE))
    for change, conditions in CHANGED.items():
        if cloud.key(conditions) == cloud.key(BASE):
            assert behaviour(cloud.track(conditions)) == expected, change


def test_equal_clouds_share_a_key():
    assert len({Box(500).key(BASE), Box(500).key(BASE)}) == 1


def test_different_clouds_do_not_share_a_key():
    assert Box(500).key(BASE) != Box(501).key(BASE)


def test_clouds_that_hold_arrays_do_not_share_a_key_even_when_they_are_short_lived():
    keys = {Field(SLOPE * scale).key(BASE) for scale in (1, 2, 3)}
    assert len(keys) == 3


@each_cloud
@pytest.mark.parametrize("name", ["aloft", "cautions", "description", "anchor", "known_to_m", "hull"])
def test_a_track_cannot_be_changed(cloud, name):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(cloud.track(BASE), name, None)


@each_cloud
def test_a_track_s_cautions_cannot_be_added_to(cloud):
    assert isinstance(cloud.track(BASE).cautions, tuple)


@each_cloud
def test_a_track_can_be_sent_to_a_worker(cloud):
    track = cloud.track(BASE)
    assert behaviour(pickle.loads(cloudpickle.dumps(track))) == behaviour(track)


def test_the_working_tables_of_a_copy_stay_with_the_copy():
    track = Box(500).track(BASE)
    held = set(vars(track))
    behaviour(copy.copy(track))
    assert set(vars(track)) == held


def test_a_subclass_with_a_track_of_its_own_is_never_reused():
    class OwnTrack(Box):
        def track(self, conditions):
            return still_disc(conditions.weather.from_deg)

    assert OwnTrack(500).key(CHANGED["from_deg"]) != OwnTrack(500).key(BASE)


def test_a_subclass_with_a_track_from_a_mixin_is_never_reused():
    class Turning:
        def track(self, conditions):
            return still_disc(conditions.weather.from_deg)

    class Mixed(Turning, Box):
        pass

    assert Mixed(500).key(CHANGED["from_deg"]) != Mixed(500).key(BASE)


def test_a_subclass_that_keeps_its_parent_s_track_is_still_shared():
    class Renamed(Box):
        pass

    assert Renamed(500).key(CHANGED["from_deg"]) == Renamed(500).key(BASE)
