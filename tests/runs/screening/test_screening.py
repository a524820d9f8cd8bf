"""A screening is the weighted sum of its runs, however it is run or interrupted."""

import json
import math
import os
import signal
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import rasterio.warp
import shapely
from helpers import (
    ALWAYS,
    PASSING,
    PUMP,
    WEST,
    disc,
    drifting,
    even,
    field,
    leak,
    lit,
    plant_and_town,
    study_file,
    use,
    warned,
    write,
)
from pytest import approx

import gridign as gi

WEATHERS = [gi.Weather("D", 5, 262, weight=3), gi.Weather("F", 2, period="night", weight=1)]
RELEASES = [
    leak(PASSING, "tank", frequency_per_year=1e-5, immediate=0.1, immediate_harm_radius_m=120),
    leak(gi.clouds.Box(5000), "tanker", x=120, y=90, frequency_per_year=4e-5, period="night"),
]
FOUR = gi.Screening(directions=4)
DAY_NIGHT = [gi.Weather("D", 5), gi.Weather("D", 9), gi.Weather("F", 2, period="night")]


@pytest.fixture(scope="module")
def screened():
    return gi.screen(plant_and_town(), RELEASES, WEATHERS, FOUR, keep_hazard=True)


def test_it_is_the_weighted_sum_of_single_runs(screened):
    nights = [replace(WEATHERS[1], from_deg=from_deg) for from_deg in (0, 90, 180, 270)]
    cases = [
        (RELEASES[0], WEATHERS[0], 0.75),
        *((RELEASES[0], night, 0.25 / 4) for night in nights),
        *((RELEASES[1], night, 0.25) for night in nights),
    ]
    runs = [
        (gi.simulate(plant_and_town(), release, weather), share * release.frequency_per_year)
        for release, weather, share in cases
    ]
    for yearly, each in (
        ("fires_per_year", "p_ignition"),
        ("pll_per_year", "fatalities"),
        ("burnt_offsite_m2_per_year", "risk_offsite_m2"),
    ):
        assert screened[yearly] == approx(sum(float(run[each]) * frequency for run, frequency in runs), rel=3e-3)
    fn = sum(run.p_deaths_at_least.values * frequency for run, frequency in runs)
    assert screened.fn_per_year.values == approx(fn, abs=0.02 * fn.max())
    risk = sum(run.fire_map.reindex(x=[102.0], y=[22.0], fill_value=0).item() * frequency for run, frequency in runs)
    assert screened.individual_risk.sel(x=102, y=22) == approx(risk, rel=0.03)
    lorry = sum(run.by_source.sel(source="lorry").item() * frequency for run, frequency in runs)
    assert screened.source_share.sel(source="lorry") * screened.delayed_per_year == approx(lorry, rel=5e-3)
    assert screened.release_rank.values.tolist() == [1, 2] and warned(screened, "one supplied cloud serves weathers")


def test_sweeps_of_the_totals(screened):
    thrice = gi.screen(plant_and_town((3, 3, 3)), RELEASES, WEATHERS, FOUR)
    curve = gi.risk_curve(screened, scales=[1, 3])
    for name in ("delayed_per_year", "burnt_m2_per_year", "pll_per_year"):
        assert curve[name].values == approx([float(screened[name]), float(thrice[name])], rel=3e-3)
    spread = gi.uncertainty(screened, 256).sel(measure="pll_per_year")
    assert (
        spread.best_estimate == approx(float(screened.pll_per_year), rel=3e-3) and spread.worst > spread.best_estimate
    )


def test_a_missing_frequency_leaves_the_totals_unknown():
    found = gi.summary(gi.screen(even(), [RELEASES[0], leak(disc())], [WEST]))
    assert found["fires_per_year"] is None and found["releases"]["tank"]["fires_per_year"] == approx(1e-6)


def test_a_route_and_an_area():
    site = gi.Site([(shapely.box(0, -1e3, 1e3, 1e3), use(mu=1))], background="none", cell_m=2)
    route = leak(
        disc(20), "pipe", route=shapely.LineString([(-300, 0), (100, 0)]), frequency_per_km_year=1e-4, spacing_m=100
    )
    area = leak(disc(20), "tank", area=shapely.box(-100, 0, 150, 100), frequency_per_year=1e-5, spacing_m=100)
    result, each = gi.screen(site, [route, area], [WEST]), lit(0.04 * math.pi)
    assert result.release_fires_per_year.values == approx([4e-5 * each / 4, 1e-5 * each * 0.6], rel=2e-3)
    assert result.spot_p_delayed.values == approx(each * (result.spot_x.values > 0), rel=2e-3)


def test_hourly_records(here):
    rows = [
        "03:00,360,4",
        "12:00,0,10",
        "13:00,90,17",
        "14:00,0,0",
        "15:00,VRB,10",
        "24:00,180,30",
        "02:00,0,0",
        "04:00,,",
        "16:00,270,999",
    ]
    hours = gi.Observations(
        write("wind.csv", "\n".join(["time,dir,speed (kt)", *rows])), from_deg="dir", wind_knots="speed (kt)"
    )
    winds = gi.Screening(directions=4, observations=hours).winds(DAY_NIGHT)
    assert winds.weights * 7 == approx(np.array([(3, 0, 0, 0), (0, 1, 0, 0), (1.5, 0, 1.5, 0)]))
    assert "9 hours, of which 2 calm and 1 with no direction were shared out, and 2 with no speed" in winds.account
    with pytest.raises(gi.InputError, match="another unit; use wind_knots"):
        gi.Observations("wind.csv", from_deg="dir", wind_m_s="speed (kt)")


def test_records_in_steps_of_ten_degrees_fall_evenly_into_sixteen_sectors(here):
    hours = gi.Observations(
        write("wind.csv", "d,u\n" + "\n".join(f"{d},5" for d in range(10, 361, 10))), from_deg="d", wind_m_s="u"
    )
    assert gi.Screening(directions=16, observations=hours).winds(DAY_NIGHT[:1]).weights == approx(1 / 16)
    with pytest.raises(gi.InputError, match="name the column of the hour"):
        gi.Screening(observations=hours).winds(DAY_NIGHT)


def test_a_wind_rose_is_spread_within_its_sectors(here):
    rows = ["day,N,40,0,0", "day,180,20,40,0", "night,N,0,0,30", "night,S,0,0,10", "night,calm,0,0,60"]
    rose = write("rose.csv", "\n".join(["period,from_deg,D5,D9,F2", *rows]))
    weathers = [replace(weather, name=f"w{i}") for i, weather in enumerate(DAY_NIGHT)]
    winds = gi.Screening(directions=4, rose=gi.WindRose(rose, day_share=0.4)).winds(weathers)
    north, south = np.array([0.5, 0.25, 0, 0.25]), np.array([0, 0.25, 0.5, 0.25])
    assert winds.weights == approx(np.array([0.16 * north + 0.08 * south, 0.16 * south, 0.45 * north + 0.15 * south]))
    with pytest.raises(gi.InputError, match="D9: should belong to exactly one weather"):
        gi.Screening(rose=gi.WindRose(rose)).winds(weathers[::2])


def test_too_few_directions_get_a_warning():
    assert warned(gi.screen(even(), [leak(drifting(5))], [gi.Weather("D", 5)], FOUR), "petals")


def many_releases():
    write("releases.csv", "name,x,y,mass_kg\n" + "\n".join(f"r{i},{20 * i},0,{2000 + 100 * i}" for i in range(14)))
    more = '[screening]\ndirections = 180\n[[release]]\nfile = "releases.csv"\nfuel = "LPG"\nfrequency_per_year = 1e-5\ncloud.model = "box"'
    return study_file(
        ("x = 0", "x = 0\nfrequency_per_year = 1e-5"), ("from_deg = 270\n", ""), ("cell_m = 2", "cell_m = 4"), more=more
    )


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT] if os.name == "posix" else [])
def test_a_stopped_run_resumes_to_the_same_totals(how, here):
    study, kept = many_releases(), here / "out/work"
    command = [sys.executable, "-m", "gridign", "screen", study, "-o", "out", "--workers", "2"]
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    ) as process:
        while process.poll() is None and not list(kept.glob("*.npz")):
            time.sleep(0.01)
        process.send_signal(how)
    done = {file: file.stat().st_mtime_ns for file in kept.glob("*.npz")}
    assert process.returncode != 0 and done and not (here / "out/result.nc").exists()
    assert gi.load_study(study).screen(cache=kept, workers=2).equals(gi.load_study(study).screen(workers=1))
    assert done == {file: file.stat().st_mtime_ns for file in done}


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_totals(here):
    from distributed import Client, LocalCluster

    field(
        lambda t, x, y: 0.05 * np.exp(-((x - t) ** 2 + y**2) / 3e3),
        [0, 30, 60],
        range(-90, 150, 10),
        range(-90, 91, 10),
    ).to_netcdf("cloud.nc")
    study = gi.load_study(many_releases())
    study = replace(
        study, releases=[*study.releases, leak(gi.clouds.File("cloud.nc"), "field", frequency_per_year=1e-5)]
    )
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_port": 0,
    }
    with LocalCluster(**options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(done, total):
            while victims:
                os.kill(victims.pop(), signal.SIGKILL if os.name == "posix" else signal.SIGTERM)

        found = study.screen(client=client, progress=kill_one)
    assert not victims and found.equals(study.screen(workers=1))


def test_diff_flags_a_rise(cli, here):
    more = '[[variant]]\nname = "more"\nland_use.yard.control = "poor"\n[[variant]]\nname = "moved"\nrelease = [{ name = "leak", x = 500 }]'
    found = cli.json("diff", study_file(("x = 0", "x = 0\nfrequency_per_year = 1"), more=more), "-o", "out")["variants"]
    assert found["more"]["change_in_fires_per_year"] == approx(lit(0.4 * math.pi) - lit(0.2 * math.pi), rel=2e-3)
    assert "fires_per_year" in found["more"]["rises"] and not found["moved"]["rises"]
    risk = gi.load_result("out/diff.nc").individual_risk.sel(x=501, y=1).values
    assert risk == approx([0, 0, lit(0.2 * math.pi)], rel=1e-3)


def test_sites_are_ranked(cli, here):
    frequency = "x = 0", "x = 0\nfrequency_per_year = 1"
    study_file(frequency).rename("a.toml")
    study_file(frequency, ("0.2", "0.5")).rename("b.toml")
    assert [site["study"] for site in cli.json("screen", "a.toml", "b.toml")["sites"]] == ["b.toml", "a.toml"]


def test_the_gis_files_land_in_the_right_place(cli, here):
    """A cloud blown to the north, in a CRS whose grid north is 5 degrees out."""
    changes = (
        ('crs = "local"', 'crs = "EPSG:32633"'),
        ("x = 0\ny = 0", "lon = 21\nlat = 60.5\nfrequency_per_year = 1e-4"),
        ("270", "180"),
    )
    cli(
        "screen",
        study_file(*changes, cloud="time_s,back_m,front_m,half_width_m\n0,900,1100,30\n9,900,1100,30\n"),
        "-o",
        "out",
    )
    north = 21, 60.5 + 1000 / 111_420
    contour = shapely.geometry.shape(
        json.loads((here / "out/individual_risk.geojson").read_text())["features"][-1]["geometry"]
    )
    assert contour.centroid.coords[0] == approx(north, abs=2e-5)
    with rasterio.open("out/individual_risk.tif") as raster:
        x, y = rasterio.warp.transform("EPSG:4326", raster.crs, [north[0], north[0] + 0.001], [north[1]] * 2)
        assert [value[0] for value in raster.sample(zip(x, y, strict=True))] == approx(
            [1e-4 * lit(0.2 * math.pi * 0.3), 0], rel=3e-3
        )


def test_the_table_for_a_risk_study(cli, here):
    import pandas as pd

    cli(
        "screen",
        study_file(("x = 0", "x = 0\nimmediate = 0.2\nrate_kg_s = 10\nfrequency_per_year = 1e-4")),
        "-o",
        "out",
    )
    (row,) = pd.read_csv("out/screening.csv").to_dict("records")
    delayed = lit(0.2 * math.pi)
    expected = {
        "p_immediate": 0.2,
        "p_delayed": 0.8 * delayed,
        "p_delayed_given_not_immediate": delayed,
        "p_lookup": 0.025,
        "p_cox": 0.017 * 10**0.74,
    }
    assert {key: row[key] for key in expected} == approx(expected, rel=1e-3)


def test_high_sources_and_isolation_in_a_screening():
    sources = [
        gi.Surveyed("stack", x=9, y=0, height_m=30, **ALWAYS),
        gi.Surveyed("pump", x=9, y=9, isolated_after_s=0, **PUMP),
    ]
    site = gi.Site(background="none", sources=sources, isolation=gi.Isolation([gi.Place(x=0, y=0)], 0))
    result = gi.screen(site, [leak(disc())], [WEST])
    assert result.release_p_delayed.item() == approx(0.06) and warned(result, "with them, p_delayed is 1")


def test_finished_work_is_not_used_when_only_the_people_change(here):
    def deaths(people):
        site = gi.Site([(shapely.box(0, 0, 50, 50), use(people_per_ha=people))], background="none")
        return gi.screen(site, [leak(disc())], [WEST], cache="work").release_fatalities.item()

    assert [deaths(10), deaths(100)] == approx([2.5 * lit(0.25), 25 * lit(0.25)])


def test_a_sweep_of_the_totals_holds_at_high_densities():
    def screened_at(mu):
        release = leak(gi.clouds.DensePlume(20, 3600), frequency_per_year=1)
        return gi.screen(even(gi.Scattered("s", mu_per_ha=mu, **PUMP)), [release], [WEST], keep_hazard=True)

    assert gi.risk_curve(screened_at(0.5), scales=[1000]).burnt_m2_per_year.item() == approx(
        float(screened_at(500).burnt_m2_per_year), rel=0.05
    )


def test_release_points_that_are_too_far_apart_get_a_warning():
    assert warned(
        gi.screen(even(), [leak(disc(3), route=shapely.LineString([(0, 0), (200, 0)]))], [WEST]), "spacing_m under 6"
    )


def test_rounded_compass_points_keep_their_sectors(here):
    rows = "\n".join(f"{round(22.5 * i + 0.01)},5" for i in range(16))
    hours = gi.Observations(write("wind.csv", f"d,u\n{rows}"), from_deg="d", wind_m_s="u")
    assert gi.Screening(observations=hours).winds(DAY_NIGHT[:1]).weights == approx(1 / 36, rel=0.06)
    with pytest.raises(gi.InputError, match="not tens of them"):
        gi.Screening(observations=replace(hours, file=write("tens.csv", "d,u\n9,5\n18,5\n27,5\n36,5"))).winds(
            DAY_NIGHT[:1]
        )
