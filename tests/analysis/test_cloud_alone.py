"""A release's cloud as a Dataset."""

import numpy as np
import pytest
import xarray as xr
from helpers import WEST, disc, growing, has_caution, leak, run, study_file
from pytest import approx
from sample_clouds import PROPANE_LFL, PUMPS, SLOPE

import gridign as gi


def test_a_growing_disc_at_chosen_times():
    cloud = gi.cloud(leak(growing(radius=200, seconds=100)), WEST, times=[50, 100, 150])
    areas_m2 = np.pi * np.array([100, 200, 0]) ** 2
    node_m2 = float(cloud.x[1] - cloud.x[0]) ** 2
    assert cloud.cloud_area_m2.values == approx(areas_m2, rel=0.005)
    assert (cloud.concentration >= PROPANE_LFL).sum(["y", "x"]).values * node_m2 == approx(areas_m2, rel=0.005)
    assert cloud.lasts_s == 100


def test_it_is_what_the_command_writes(cli, here):
    printed = cli.json("cloud", study_file(), "-o", "out")
    _, release, weather = gi.load_study("study.toml").select()
    cloud = gi.cloud(release, weather)
    xr.testing.assert_identical(cloud.concentration, xr.load_dataarray("out/cloud.nc", decode_timedelta=False))
    assert printed.items() <= gi.summary(cloud).items()


def test_it_can_be_supplied_again():
    cloud = gi.cloud(leak(disc(radius=100)), WEST)
    assert run(PUMPS, gi.clouds.Field(cloud.concentration)).swept_area_m2 == approx(np.pi * 100**2, rel=0.005)


def test_a_leak_has_a_cloud():
    cloud = gi.cloud(leak(None, leak=gi.Leak(hole_mm=25), phase="liquid"), WEST, times=[30])
    assert cloud.concentration.max() > PROPANE_LFL


def test_no_cloud_gets_a_warning():
    assert has_caution(gi.cloud(leak(gi.clouds.Field(SLOPE / 10, units="1")), WEST, times=[9]), "no-cloud")


def test_a_cloud_that_is_fixed_to_the_map_is_refused():
    with pytest.raises(gi.InputError, match="fixed to the map"):
        gi.cloud(leak(gi.clouds.Field(SLOPE, frame="map")), WEST)
