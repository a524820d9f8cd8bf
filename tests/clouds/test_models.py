"""The built-in clouds: mass, closed forms, worked examples, and their limits."""

import math

import numpy as np
import pytest
from helpers import ALWAYS, PUMP, WEST, even, hazard_of, leak, q, run, study_file, surveyed, warned
from pytest import approx
from scipy.integrate import quad, trapezoid
from scipy.optimize import brentq

import gridign as gi
from gridign.clouds import Auto, Box, DensePlume, GaussianPlume, GaussianPuff
from gridign.clouds.interface import Conditions
from gridign.kernels.box import wind_shape
from gridign.physics.fuels import find_fuel
from gridign.verification import shapes

MOLES_M3 = 101_325 / (8.314462 * 288.15)
F_AT_2 = gi.Weather("F", 2 / 0.2**0.55, 270)
"""2 m/s at 2 m."""


def test_the_worked_gaussian_values():
    assert GaussianPlume(0.1, 600).axis_kg_m3(F_AT_2, np.array([500.0]))[0] == approx(1.172e-4, rel=1e-3)
    assert GaussianPuff(1).axis_kg_m3(F_AT_2, np.array([500.0]))[0] == approx(2.250e-3, rel=1e-3)


@pytest.mark.parametrize("terrain", ["rural", "urban"])
@pytest.mark.parametrize("stability", "ABCDEF")
def test_the_gaussian_models_keep_their_mass(stability, terrain):
    weather, z = gi.Weather(stability, 3, terrain=terrain), np.linspace(0, 500, 4001)
    axis, sigma = GaussianPlume(7, 600, height_m=10).axis_kg_m3(weather, np.full(len(z), 200.0), z)
    assert trapezoid(axis * math.sqrt(2 * math.pi) * sigma * 3, z) == approx(7, rel=1e-6)
    axis, sigma = GaussianPuff(50, height_m=10).axis_kg_m3(weather, np.full(len(z), 200.0), z)
    assert trapezoid(axis * 2 * math.pi * sigma**2, z) == approx(50, rel=1e-6)


def test_the_plume_against_its_closed_form():
    def sigma_y(x):
        return 0.04 * x / math.sqrt(1 + 1e-4 * x)

    def half_width(x, level):
        axis = 20 / (math.pi * 2 * sigma_y(x) * 0.016 * x / (1 + 3e-4 * x)) / (MOLES_M3 * 0.028053)
        return sigma_y(x) * math.sqrt(2 * max(math.log(axis / level), 0))

    reach = brentq(lambda x: half_width(x, 0.027) - 1e-9, 1, 5000)
    area, rich = (2 * quad(half_width, 0, reach, (level,), limit=200, points=[100])[0] for level in (0.027, 0.36))
    result = run(even(gi.Steady("s", rate_per_ha_per_min=0.01)), GaussianPlume(20, 900), F_AT_2, fuel="ethylene")
    assert [result.reach_m, result.swept_area_m2, result.time_s[-1]] == approx([reach, area, 900 + reach / 2], rel=2e-3)
    assert hazard_of(result) == approx(0.15e-4 * (area - rich), rel=3e-3)


def test_a_room_under_a_puff_fills_from_all_the_gas_that_passes():
    rate, x = 200 / 3600, 300.0
    t = np.linspace(50, 100, 50_001)
    centre = 5 * 0.2**0.15 * t
    across = 0.06 * centre**0.92
    outside = (
        1600
        / ((2 * math.pi) ** 1.5 * across**2 * 0.15 * centre**0.7)
        / (MOLES_M3 * 0.028053)
        * np.exp(-((x - centre) ** 2) / (2 * across**2))
    )
    room = np.cumsum(rate * outside * np.exp(rate * t)) * 1e-3 * np.exp(-rate * t)
    pilot = gi.Surveyed("pilot", x=x, y=0, air_changes_per_h=200, p=1, a=1, lambda_per_min=math.inf)
    assert run(surveyed(pilot), GaussianPuff(800), fuel="ethylene", lfl=0.012).mean_time_s == approx(
        t[np.argmax(room > 0.012)], abs=0.03
    )


@pytest.mark.parametrize("keys", [{}, {"dilution": 10}, {"temperature_k": 231}])
@pytest.mark.parametrize("weather", [WEST, gi.Weather("F", 2), gi.Weather("A", 1.5)])
def test_the_box_keeps_its_mass(weather, keys):
    """Moles of fuel are the fraction times the moles in the cylinder, which is colder than the air if the gas was."""
    box = Box(3000, **keys).cylinder(Conditions(weather, find_fuel("propane")))
    kelvin = 288.15 + box.fraction * (keys.get("temperature_k", 288.15) - 288.15)
    assert box.fraction * math.pi * box.radius_m**2 * box.height_m * MOLES_M3 * 288.15 / kelvin * 0.0440956 == approx(
        3000, rel=1e-5
    )
    assert box.fraction[-1] == approx(0.021)


def test_the_box_against_euler_steps_and_the_slumping_law():
    box, other = Box(20_000).cylinder(Conditions(WEST, find_fuel("propane"))), shapes.box(20_000)
    assert [box.time_s[-1], box.radius_m[-1], box.centre_m[-1]] == approx(
        [other.t[-1], other.half_width[-1], other.centre[-1]], rel=1e-3
    )
    buoyancy = 9.81 * (44.0956 / 28.96 - 1) * 20_000 / (MOLES_M3 * 0.0440956)
    assert box.radius_m**2 == approx(
        box.radius_m[0] ** 2 + 2 * 1.15 * math.sqrt(buoyancy / math.pi) * box.time_s, rel=1e-3
    )


def test_the_box_against_a_hegabox_run():
    """HGSYSTEM's own test run at 28 s: 9.09 %, a radius of 46.15 m, and the centre at 49.25 m."""
    weather = gi.Weather("D", 6.4, 0, roughness_m=0.003, air_temperature_c=20)
    result = run(even(), Box(1162.5, radius_m=7), weather, lfl=0.0909, ufl=0.5)
    assert [result.time_s[-1], result.max_area_m2, result.reach_m] == approx([28, math.pi * 46.15**2, 95.4], rel=0.015)


def test_a_small_box_ends_up_spreading_like_a_puff():
    box = Box(2).cylinder(Conditions(gi.Weather("D", 9), find_fuel("propane"), lfl_fraction=0.01))
    height, radius = box.height_m[-3], box.radius_m[-3]
    wind, travelled = 9 * math.log(1 + height / math.e / 0.1) / math.log(101), (radius / 2 / 0.06) ** (1 / 0.92)
    assert np.gradient(box.radius_m, box.time_s)[-3] == approx(2 * 0.06 * 0.92 * travelled**-0.08 * wind, rel=1e-3)


def test_the_wind_profile():
    assert 0.41 * wind_shape(10.0, 0.1, 1 / 20) == approx(math.log(101) + 2.5)
    assert 0.41 * wind_shape(50.0, 0.1, 1 / 20) == approx(math.log(501) + 5)
    psi = quad(lambda zeta: (1 - (1 - 16 * zeta) ** -0.25) / zeta, 0, -0.5)[0]
    assert 0.41 * wind_shape(10.0, 0.1, -1 / 20) == approx(math.log(101) - psi)


def test_the_ccps_dense_plume_and_its_timing():
    weather, plume = gi.Weather("D", 10.9, 270), DensePlume(97.9, 3600, temperature_k=111.15)
    result = run(surveyed(gi.Surveyed("s", x=109, y=0, p=1, a=0, lambda_per_min=0.01)), plume, weather, fuel="methane")
    assert result.reach_m == approx(354, rel=0.01) and result.p_delayed == approx(1 - q(3600, 1, 0, 0.01))
    assert run(surveyed(gi.Surveyed("s", x=109, y=0, **ALWAYS)), plume, weather, fuel="LNG").mean_time_s == approx(25)
    brief = run(even(), DensePlume(97.9, 20, temperature_k=111.15), weather, fuel="methane")
    assert brief.reach_m < 0.6 * result.reach_m


def test_the_dense_plume_s_outline():
    flow = 40 / (MOLES_M3 * 0.0440956)
    source, length = math.sqrt(flow / 5), 9.81 * (44.0956 / 28.96 - 1) * flow / 125
    result = run(even(), DensePlume(40, 3600))
    bend, base = 2 * float(result.reach_m) / 3, source + 8 * length
    flare = 2.5 * (length * bend**2) ** (1 / 3)
    assert result.swept_area_m2 == approx(
        2 * (base * (source / 2 + 2 * length) + (base + 0.6 * flare) * bend + (base + flare) * bend / 4), rel=2e-3
    )


@pytest.mark.parametrize(
    ("fuel", "keys", "model"),
    [
        ("propane", {"mass_kg": 5000}, "box"),
        ("propane", {"rate_kg_s": 40, "duration_s": 600}, "dense-plume"),
        ("propane", {"rate_kg_s": 400, "duration_s": 5}, "box"),
        ("methane", {"rate_kg_s": 40, "duration_s": 600, "temperature_k": 112}, "dense-plume"),
        ("methane", {"rate_kg_s": 5, "duration_s": 600}, "gaussian-plume"),
        ("hydrogen", {"mass_kg": 50}, "gaussian-puff"),
    ],
)
def test_auto_chooses_and_says_why(fuel, keys, model):
    said = run(even(), Auto(**keys), fuel=fuel).attrs["cloud"]
    assert said.startswith(f"{model}:") and "because" in said


def test_a_model_outside_its_range():
    assert warned(run(even(), GaussianPlume(50, 600)), "heavy enough to slump")
    assert warned(
        run(even(), DensePlume(116, 107, temperature_k=112), gi.Weather("E", 2.4, 0), fuel="LNG"), "dense plume is wide"
    )
    with pytest.raises(gi.InputError, match="hydrogen .* is not heavier than air"):
        run(even(), Box(100), fuel="hydrogen")
    with pytest.raises(gi.InputError, match="wind of at least"):
        run(even(), Box(100), gi.Weather("F", 0, 0))


@pytest.mark.parametrize(
    "cloud", [GaussianPlume(0.1, 600, height_m=40), GaussianPuff(1, height_m=40), Box(9, dilution=99)]
)
def test_no_cloud_at_the_ground_is_a_valid_result(cloud, here):
    result = gi.simulate(even(gi.Scattered("s", mu_per_ha=9, **PUMP)), leak(cloud, immediate=0.1), WEST)
    found = gi.summary(result)
    assert (found["p_ignition"], found["swept_area_m2"], found["mean_time_s"]) == (0.1, 0, None) and warned(
        result, "no flammable cloud"
    )
    gi.write_report(result, "report.html")


@pytest.mark.parametrize(
    "cloud",
    [
        'model = "box", mass_kg = 5000',
        'model = "dense-plume", rate_kg_s = 20, duration_s = 90',
        'model = "gaussian-plume", rate_kg_s = 30, duration_s = 60, rich = "flammable"',
        'model = "gaussian-puff", mass_kg = 500, rich = "flammable"',
    ],
)
def test_a_written_cloud_reads_back_to_the_same_answer(cloud, cli, here):
    pumps = "mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf", "mu_per_ha = 1, p = 0.3, a = 0.2, lambda_per_min = 2"
    keys = "p_delayed", "risk_m2", "mean_time_s", "swept_area_m2"
    study = study_file(('file = "cloud.csv"', cloud), pumps)
    built_in, sizes = cli.json("run", study), cli.json("cloud", study, "-o", "out")
    assert sizes["swept_area_m2"] == approx(built_in["swept_area_m2"], rel=5e-3)
    for file in ("cloud.nc", "cloud.geojson"):
        supplied = cli.json("run", study_file(("cloud.csv", f"out/{file}"), pumps))
        assert [supplied[key] for key in keys] == approx([built_in[key] for key in keys], rel=0.02)
