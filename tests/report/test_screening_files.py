"""The GIS files and the table that `gridign screen -o` writes."""

import json
import math

import pandas as pd
import pytest
import rasterio
import rasterio.warp
import shapely
from helpers import lit, study_file
from pytest import approx

RELEASE_LON, RELEASE_LAT = 21, 60.5
M_PER_DEGREE_OF_LATITUDE = 111_420
"""At that latitude."""

CLOUD_LON, CLOUD_LAT = RELEASE_LON, RELEASE_LAT + 1000 / M_PER_DEGREE_OF_LATITUDE
CLOUD_1_KM_DOWNWIND = "time_s,back_m,front_m,half_width_m\n0,900,1100,30\n9,900,1100,30\n"
CLOUD_HA = math.pi * 100 * 30 / 1e4


@pytest.fixture
def blown_north(cli, here):
    """The output folder for a cloud 1 km due north of its release, in a CRS whose grid north is 5 degrees out."""
    study = study_file(
        ('crs = "local"', 'crs = "EPSG:32633"'),
        ("x = 0\ny = 0", f"lon = {RELEASE_LON}\nlat = {RELEASE_LAT}\nfrequency_per_year = 1e-4"),
        ("from_deg = 270", "from_deg = 180"),
        cloud=CLOUD_1_KM_DOWNWIND,
    )
    cli("screen", study, "-o", "out")
    return here / "out"


def value_at(raster, lon, lat):
    (x,), (y,) = rasterio.warp.transform("EPSG:4326", raster.crs, [lon], [lat])
    return next(raster.sample([(x, y)])).item()


def test_the_risk_contours_land_in_the_right_place(blown_north):
    features = json.loads((blown_north / "individual_risk.geojson").read_text())["features"]
    centre = shapely.geometry.shape(features[-1]["geometry"]).centroid
    assert (centre.x, centre.y) == approx((CLOUD_LON, CLOUD_LAT), abs=2e-5)


def test_the_risk_raster_lands_in_the_right_place(blown_north):
    with rasterio.open(blown_north / "individual_risk.tif") as raster:
        assert value_at(raster, CLOUD_LON, CLOUD_LAT) == approx(1e-4 * lit(0.2 * CLOUD_HA), rel=3e-3)
        assert value_at(raster, CLOUD_LON + 0.001, CLOUD_LAT) == approx(0)  # 55 m to the east


def test_the_table_for_a_risk_study(cli, here):
    study = study_file(("x = 0", "x = 0\nimmediate = 0.2\nrate_kg_s = 10\nfrequency_per_year = 1e-4"))
    cli("screen", study, "-o", "out")
    (row,) = pd.read_csv("out/screening.csv").to_dict("records")
    expected = {
        "p_immediate": 0.2,
        "p_delayed": 0.8 * lit(0.2 * math.pi),
        "p_delayed_given_not_immediate": lit(0.2 * math.pi),
        # The published figures for 10 kg/s.
        "p_lookup": 0.025,
        "p_cox": 0.017 * 10**0.74,
    }
    assert {key: row[key] for key in expected} == approx(expected, rel=1e-3)
