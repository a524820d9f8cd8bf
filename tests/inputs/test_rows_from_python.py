"""Sources and releases from a DataFrame or a GeoDataFrame."""

import numpy as np
import pandas as pd
import pytest
import shapely

import gridign as gi

SURVEY = pd.DataFrame({"name": ["pump", "boiler"], "x": [10.125, 30], "y": 0, "p": [0.3, 1], "a": [np.nan, 1]})
RATE = {"lambda_per_min": 0.5}


def test_each_row_is_a_source_and_defaults_fill_its_gaps():
    pump, boiler = gi.read_sources(SURVEY, {"a": 0.2, **RATE})
    assert pump == gi.Surveyed("pump", x=10.125, y=0, p=0.3, a=0.2, **RATE)
    assert boiler == gi.Surveyed("boiler", x=30, y=0, p=1, a=1, **RATE)


def test_a_site_takes_a_table_for_its_sources():
    site = gi.Site(background="none", sources=SURVEY.assign(a=1, lambda_per_min=np.inf))
    assert site.sources[0] == gi.Surveyed("pump", x=10.125, y=0, p=0.3, a=1, lambda_per_min=np.inf)


def test_points_in_a_crs_of_their_own_are_given_by_lon_and_lat():
    points = pd.DataFrame({"Tag": ["flare"], "geometry": [shapely.Point(500_000, 0)]})
    (flare,) = gi.read_sources(points, {"p": 1, "a": 1, **RATE}, columns={"name": "Tag"}, crs=32631)
    assert (flare.name, flare.lon, flare.lat) == ("flare", pytest.approx(3), pytest.approx(0))  # zone 31's origin


def test_a_bad_row_is_named():
    with pytest.raises(gi.InputError, match="DataFrame of 2 rows: line 3: p: "):
        gi.read_sources(SURVEY.assign(p=[0.3, 7], a=1), RATE)


def test_a_column_that_is_not_used_is_warned_of():
    with pytest.warns(gi.ModelWarning, match="not used: owner"):
        gi.read_sources(SURVEY.assign(a=1, owner="us"), RATE)


def test_a_row_changes_the_keys_of_the_default_cloud():
    tanks = pd.DataFrame({"name": ["T1", "T2"], "x": [0, 50], "y": 0, "mass_kg": [2e4, None]})
    releases = gi.read_releases(tanks, {"fuel": "propane", "cloud": gi.clouds.Box(mass_kg=1e3)})
    assert [release.cloud for release in releases] == [gi.clouds.Box(mass_kg=2e4), gi.clouds.Box(mass_kg=1e3)]
