"""Fields, masks, outlines and footprints, as other programs write them."""

import math
import pickle

import numpy as np
import pytest
import shapely
import xarray as xr
from helpers import (
    ALWAYS,
    PUMP,
    WEST,
    drifting,
    even,
    field,
    geojson,
    hazard_of,
    leak,
    lit,
    q,
    run,
    surveyed,
    use,
    warned,
    write,
)
from on_earth import FEET, LAT, LON, TRUE, in_crs, vector
from pytest import approx

import gridign as gi
from gridign.clouds import Field, File, Footprint, Outlines
from gridign.clouds.tracks import field as field_track
from gridign.io.fields import FieldReader, open_field

PUMPS = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))
KEYS = ("p_delayed", "p_edge", "risk_m2", "mean_time_s", "swept_area_m2")
SLOPE = field(
    lambda t, x, y: np.maximum(0.021 + 1e-4 * (t - x + y / 2), 0), [0, 30, 120], [0, 50, 100, 300], [-40, 0, 80]
)
"""The LFL is on the line x = t + y / 2."""
PROBE = surveyed(gi.Surveyed("s", x=80, y=20, **ALWAYS))


def figures(result):
    return [float(result[key]) for key in KEYS]


def with_axis(name, factor, units, shift=0):
    return SLOPE.assign_coords({name: (name, SLOPE[name].values * factor + shift, {"units": units})})


def in_units(values, units):
    return values.assign_attrs(units=units)


SPELLINGS = {
    "as it is": SLOPE,
    "other order": SLOPE.transpose("x", "time", "y").isel(y=slice(None, None, -1), time=[2, 0, 1], x=[1, 3, 0, 2]),
    "other names": SLOPE.rename(time="t", x="downwind", y="crosswind").rename("C"),
    "by axis attribute": SLOPE.assign_coords(x=SLOPE.x.assign_attrs(axis="X"), y=SLOPE.y.assign_attrs(axis="Y")).rename(
        x="b", y="a"
    ),
    "minutes": with_axis("time", 1 / 60, "min"),
    "dated": with_axis("time", 1 / 86_400, "days since 1970-01-01", 20_000),
    "feet": with_axis("x", 1 / 0.3048, "ft"),
    "ppm": in_units(SLOPE * 1e6, "ppm"),
    "percent": in_units(SLOPE * 100, "% v/v"),
    "of the LFL": in_units(SLOPE / 0.021 * 100, "%LFL"),
    "kg/m3": in_units(SLOPE * 1.86493, "kg m-3"),
    "mg/m3": in_units(SLOPE * 1.86493e6, "mg/m^3"),
    "kg/kg": in_units(SLOPE * 44.0956 / (SLOPE * 44.0956 + (1 - SLOPE) * 28.96), "kg kg-1"),
    "heights": xr.concat([0 * SLOPE, SLOPE], xr.DataArray([9.0, 1.0], dims="z", attrs={"units": "m"})).assign_attrs(
        units="1"
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_of_a_field(name, here):
    SPELLINGS[name].to_netcdf("cloud.nc")
    assert run(PROBE, File("cloud.nc")).mean_time_s == approx(70, rel=1e-4)


def test_packed_values_gaps_dates_and_netcdf_3(here):
    gaps = SLOPE.where(SLOPE.x < 300)
    gaps.to_netcdf(
        "cloud.nc",
        format="NETCDF3_CLASSIC",
        encoding={"concentration": {"dtype": "i2", "scale_factor": 1e-5, "_FillValue": -999}},
    )
    result = run(PROBE, File("cloud.nc"))
    assert (
        result.mean_time_s == approx(70, rel=1e-4)
        and warned(result, "missing values")
        and warned(result, "at its border")
    )
    dated = SLOPE.assign_coords(time=np.datetime64("2020-05-01") + SLOPE.time.values.astype("timedelta64[s]"))
    assert run(PROBE, Field(dated)).mean_time_s == approx(70)


def test_a_source_meets_the_field_at_its_own_height():
    def time_at(height_m):
        return run(surveyed(gi.Surveyed("s", x=80, y=20, height_m=height_m, **ALWAYS)), Field(SPELLINGS["heights"]))

    assert time_at(1.8).mean_time_s == approx(70 + 0.021 * (1 / 0.9 - 1) / 1e-4)
    assert time_at(8).p_delayed == 0 and warned(time_at(30), "left out")


@pytest.mark.parametrize(
    ("array", "said"),
    [
        (SLOPE * 1e6, "impossible in units"),
        (in_units(SLOPE, ""), "no units"),
        (in_units(SLOPE, "furlongs"), "furlongs"),
        (SLOPE.where(SLOPE.x < 300, -9999), "fill value"),
        (SLOPE.drop_vars("x"), "dimension 'x'"),
        (SLOPE.assign_coords(time=[0, 9, 9]), "all different"),
        (with_axis("x", 1, "m", 5e5), 'frame = "map"'),
    ],
)
def test_a_doubtful_field_is_refused(array, said, here):
    array.assign_attrs({"units": "1"} if said in ("impossible in units", "fill value") else {}).to_netcdf("cloud.nc")
    with pytest.raises(gi.InputError, match=f"cloud.nc.*{said}"):
        run(PROBE, File("cloud.nc"))


def test_limits_and_cut_files(here):
    with pytest.raises(gi.InputError, match="limits.max_frames"):
        run(gi.Site(background="none", limits=gi.Limits(max_frames=2)), Field(SLOPE))
    for form in ("NETCDF4", "NETCDF3_CLASSIC"):
        field(lambda t, x, y: 0.05, range(9), range(20), range(20)).to_netcdf("whole.nc", format=form)
        with pytest.raises(gi.InputError, match="cannot be read as NetCDF"):
            run(PROBE, File(write("cut.nc", (here / "whole.nc").read_bytes()[:-9000])))


def test_a_field_in_the_map_s_frame_ignores_the_wind():
    shifted = SLOPE.assign_coords(x=SLOPE.x + 1000, y=SLOPE.y - 500)
    probe = surveyed(gi.Surveyed("s", x=1080, y=-480, **ALWAYS))
    assert run(probe, Field(shifted, frame="map"), gi.Weather("D", 5, 10), x=1030, y=-490).mean_time_s == approx(70)
    origin, spot = in_crs(shapely.Point(0, 0), "EPSG:4326"), in_crs(shapely.Point(80, 20), "EPSG:4326")
    lon = [in_crs(shapely.Point(x, 0), "EPSG:4326").x for x in SLOPE.x.values]
    lat = [in_crs(shapely.Point(0, y), "EPSG:4326").y for y in SLOPE.y.values]
    degrees = SLOPE.rename(x="lon", y="lat").assign_coords(lon=lon, lat=lat)
    probe = surveyed(gi.Surveyed("s", lon=spot.x, lat=spot.y, **ALWAYS))
    assert run(probe, Field(degrees), gi.Weather("D", 5, 10), lon=origin.x, lat=origin.y).mean_time_s == approx(
        70, rel=1e-3
    )


def cone(t, x, y):
    return np.maximum(0.021 + 5e-4 * (50 - np.hypot(x - 5 * t, y)), 0)


GRID = np.arange(-70, 571, 2), np.arange(-70, 71, 2)


@pytest.mark.parametrize(
    "cloud",
    [
        lambda: Field(field(cone, np.linspace(0, 100, 101), *GRID)),
        lambda: Field(field(lambda t, x, y: cone(t, x + 0.3, y + 0.5) > 0.021, np.linspace(0, 100, 11), *GRID)),
        lambda: Outlines({t: shapely.Point(5 * t, 0).buffer(50, 64) for t in (100, 0, 15)}),
    ],
    ids=["field", "mask", "outlines"],
)
def test_a_drifting_disc_is_the_same_in_every_form(cloud):
    assert figures(run(PUMPS, cloud())) == approx(figures(run(PUMPS, drifting())), rel=0.01)


def test_frames_that_do_not_fit_in_memory_are_read_again(monkeypatch, here):
    field(cone, np.linspace(0, 100, 26), *GRID).to_netcdf("cloud.nc")
    kept = figures(run(PUMPS, File("cloud.nc")))
    monkeypatch.setattr(field_track, "_KEPT_BYTES", 50_000)
    assert figures(run(PUMPS, File("cloud.nc"))) == kept


def test_a_reader_takes_its_file_with_it(here):
    SLOPE.to_netcdf("cloud.nc")
    sent = pickle.dumps(FieldReader(open_field(here / "cloud.nc", None), here / "cloud.nc"))
    (here / "cloud.nc").unlink()
    assert np.array(list(pickle.loads(sent).frames(0))) == approx(SLOPE.values)


def test_frames_that_do_not_overlap_get_a_warning():
    assert warned(run(PUMPS, Field(field(cone, [0, 100], *GRID))), "do not overlap")
    assert warned(run(PUMPS, Outlines({0: shapely.box(0, 0, 9, 9), 5: shapely.box(20, 0, 29, 9)})), "do not overlap")


def test_a_piece_that_vanishes_does_not_drag_the_rest():
    ring, speck = shapely.box(-50, -50, 50, 50) - shapely.box(-20, -20, 20, 20), shapely.box(300, 0, 320, 20)
    result = run(PUMPS, Outlines({0: ring | speck, 60: ring}))
    assert result.swept_area_m2 == approx(8400 + 400, rel=0.01)


def test_outlines_of_one_time_are_one_frame(here):
    halves = [(shapely.box(0, y, 100, y + 50), {"time_s": t}) for t in (60, 0) for y in (0, -50)]
    result = run(PUMPS, File(geojson("cloud.geojson", *halves)))
    assert [hazard_of(result), result.p_edge / result.p_delayed] == approx([0.5 * (1 - q(60, **PUMP)), 0.36], rel=0.01)


def test_a_footprint_grows_stands_and_leaves():
    pump = surveyed(gi.Surveyed("s", x=60, y=80, **PUMP))
    outline = shapely.box(-20, -100, 200, 100)
    assert run(pump, Footprint(outline, 40)).p_delayed == approx(1 - q(40, **PUMP))
    assert run(surveyed(gi.Surveyed("s", x=60, y=80, **ALWAYS)), Footprint(outline, 40)).mean_time_s == approx(
        100 / 2.5
    )
    assert run(pump, Footprint(outline, speed_m_s=2)).p_delayed == approx(
        1 - q((math.hypot(200, 100) - 100) / 2, **PUMP)
    )
    standing = run(even(gi.Steady("s", rate_per_ha_per_min=1e-6)), Footprint(shapely.Point(0, 0).buffer(80), 1e5))
    assert standing.p_edge / standing.p_delayed == approx(0.36, abs=0.01)


def test_a_named_zone_on_the_map(here):
    zones = {
        "Wind confidence lines": shapely.box(-300, -400, 300, 9),
        "Red zone 60% LEL": shapely.box(-20, -200, 20, 0),
        "LEL": shapely.box(-9, -99, 9, 0),
    }
    vector("zones.gpkg", FEET, zones, "Name")
    south, east = (
        gi.Site([(shapely.box(*box), use(mu=5))], background="none") for box in ((-99, -99, 99, -49), (49, -99, 99, 99))
    )

    def hazard(site, **keys):
        placed = gi.Site([(in_crs(site.features[0][0], "EPSG:4326"), site.features[0][1])], background="none", cell_m=1)
        return hazard_of(run(placed, File("zones.gpkg", duration_s=60, **keys), lon=LON, lat=LAT))

    assert [
        hazard(south, name="red"),
        hazard(east, name="red"),
        hazard(east, name="red", frame="wind"),
        hazard(south, name="lel"),
    ] == approx([1, 0, 1, 0.45], abs=0.01)
    with pytest.raises(gi.InputError, match="several outlines.*Wind confidence"):
        hazard(south)


def test_a_summary_sheet(here):
    sheet = write(
        "sheet.csv",
        "Release;Weather;Back (m);Front (m);Half width (m);Duration (s)\nLeak;D5;-10;190;20,5;60\nleak;F2;0;0;0;0\n",
    )
    result = run(even(gi.Steady("s", rate_per_ha_per_min=0.1)), File(sheet))
    assert result.p_delayed == approx(lit(0.1 * math.pi * 100 * 20.5 / 1e4), rel=2e-3)
    assert run(PUMPS, File(sheet), gi.Weather("F", 2, 0)).p_delayed == 0
    with pytest.raises(gi.InputError, match="no rows for release 'other' in weather 'D5'"):
        gi.simulate(PUMPS, leak(File(sheet), "other"), WEST)


def test_a_body_stays_put_while_an_arm_grows_from_it():
    body = shapely.Point(0, 0).buffer(30)
    cloud = Outlines({0: body, 60: body | shapely.box(0, -3, 300, 3)})
    assert run(surveyed(gi.Surveyed("s", x=0, y=25, **PUMP)), cloud).p_delayed == approx(1 - q(60, **PUMP))
    assert run(surveyed(gi.Surveyed("s", x=70, y=15, **ALWAYS)), cloud).p_delayed == 0


def test_a_cloud_can_start_from_a_point(here):
    file = geojson(
        "cloud.geojson", (shapely.Point(0, 0), {"time_s": 0}), (shapely.Point(150, 0).buffer(50), {"time_s": 60})
    )
    assert run(surveyed(gi.Surveyed("s", x=40, y=0, **ALWAYS)), File(file)).mean_time_s == approx(12, rel=0.02)


def test_nested_levels_of_one_time_are_not_merged(here):
    levels = [
        (shapely.box(0, 0, side, side), {"time_s": t, "level": name})
        for t in (0, 60)
        for name, side in (("LFL", 50), ("half LFL", 99))
    ]
    with pytest.raises(gi.InputError, match="several outlines"):
        run(PUMPS, File(geojson("cloud.geojson", *levels)))
    assert run(PUMPS, File("cloud.geojson", name="LFL")).swept_area_m2 == approx(2500, rel=0.01)


def test_a_short_burst_with_a_long_tail_keeps_its_size():
    times, radii = [*range(31), 31, 7200], np.array([*(2 + 2 * np.arange(31)), 2, 2])
    site = surveyed(gi.Surveyed("s", x=0, y=0, p=1, a=0, lambda_per_min=0.05))
    t = np.linspace(0, 7200, 720_001)
    risk = (np.pi * np.interp(t, times, radii) ** 2 * np.exp(-t / 1200) / 1200).sum() * 0.01
    outlines = Outlines({float(t): shapely.Point(0, 0).buffer(r, 64) for t, r in zip(times, radii, strict=True)})
    for cloud in (gi.clouds.Ellipses(times, -radii, radii, radii), outlines):
        assert gi.screen(site, [leak(cloud)], [WEST]).release_risk_m2.item() == approx(risk, rel=0.02)


def test_a_table_of_ellipses_for_several_releases(here):
    rows = "release,time_s,back_m,front_m,half_width_m\nleak,0,-9,9,9\nother,30,-9,600,9\nleak,60,-9,200,9\n"
    assert run(PUMPS, File(write("cloud.csv", rows))).reach_m == 200
    with pytest.raises(gi.InputError, match="duration_min"):
        run(
            PUMPS,
            File(
                write("b.csv", "release,weather,back_m,front_m,half_width_m,duration_min\nleak,D5,0,9,9,5"),
                duration_s=9,
            ),
        )


@pytest.mark.parametrize("keys", [{}, {"valid_range": np.array([0, 60_000], "u2")}])
def test_values_that_netcdf_itself_calls_missing(keys, here):
    counts = (SLOPE * 1e6).round().where(SLOPE.x < 300, 62_000 if keys else 65_535).astype("u2")
    counts.assign_attrs(units="ppm", **keys).to_netcdf("cloud.nc")
    assert run(surveyed(gi.Surveyed("s", x=290, y=0, **ALWAYS)), File("cloud.nc")).p_delayed == 0


def test_real_coordinates_win_over_indices_and_a_grid_mapping_is_honoured(here):
    import pyproj

    SLOPE.rename(x="i").assign_coords(x=("i", SLOPE.x.values, {"units": "m"}), i=range(4)).to_netcdf("indexed.nc")
    assert run(PROBE, File("indexed.nc")).mean_time_s == approx(70)
    mapped = SLOPE.assign_attrs(grid_mapping="crs").to_dataset().assign(crs=((), 0, pyproj.CRS(TRUE).to_cf()))
    mapped.to_netcdf("mapped.nc")
    spot = in_crs(shapely.Point(80, 20), "EPSG:4326")
    probe = surveyed(gi.Surveyed("s", lon=spot.x, lat=spot.y, **ALWAYS))
    assert run(probe, File("mapped.nc"), gi.Weather("D", 5, 10), lon=LON + 5e-4, lat=LAT).mean_time_s == approx(
        70, rel=1e-3
    )


def test_a_cloud_far_from_its_release_gets_a_warning():
    assert warned(run(PUMPS, Field(with_axis("x", 1, "m", 5000))), "never comes within 5,000 m")
