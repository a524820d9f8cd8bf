"""The published methods, against their authors' worked values."""

import math

import numpy as np
import pytest
from helpers import ALWAYS, WEST, leak, surveyed
from pytest import approx

import gridign as gi
from gridign import published as methods
from gridign.analysis.comparison import by_area

TABLE_8 = {  # barg; overall, immediate and delayed at 25 mm; the same at 100 mm; C_R at 100 mm
    "A1": (1.5, (0.008, 0.00762, 0.00038), (0.08, 0.0762, 0.0038), 0.05),
    "B1": (1.5, (0.001, 0.00095, 0.0000475), (0.01, 0.0095, 0.000475), 0.05),
    "B2": (30, (0.008, 0.00764, 0.00036), (0.08, 0.0368, 0.0432), 0.6),
    "B3": (55, (0.017, 0.01632, 0.00068), (0.129, 0.0671, 0.06192), 0.6),
    "C1": (1.5, (0.001, 0.00095, 0.0000475), (0.01, 0.0095, 0.000475), 0.05),
    "C2": (30, (0.008, 0.00764, 0.00036), (0.08, 0.0080, 0.072), 1),
    "C3": (55, (0.017, 0.01632, 0.00068), (0.129, 0.0258, 0.1032), 1),
}


@pytest.mark.parametrize("hole", [25, 100])
@pytest.mark.parametrize("case", TABLE_8)
def test_pesce_table_8(case, hole):
    barg, small, large, c_r = TABLE_8[case]
    expected = small if hole == 25 else large
    assert methods.pesce(expected[0], "IIA", 100, 537, barg, c_r=0.05 if hole == 25 else c_r) == approx(
        expected, rel=3e-3
    )


def test_pesce_bands_and_default_direction():
    found = methods.pesce(1, "IIB", [473, 474, 527, 473, 473], 500, [2, 2, 2, 2.1, 50], strength="strong").p_delayed
    assert found == approx(0.75 * 0.25 * (1 - np.array([0.1, 0.7, 1, 0.2, 0.3])))


def test_abdullayev_worked_values():
    small, large = (methods.lightning(volume_m3=volume, lfl_percent=5) for volume in (10, 1000))
    assert [small.radius_m, small.p, large.radius_m, large.strikes_per_year] == approx(
        [2.06, 4e-4, 9.53, 8.56e-3], rel=5e-3
    )
    strikes = [
        methods.lightning(325.6, factor=1, shape=shape).strikes_per_year for shape in ("gost", "square", "circle")
    ]
    assert strikes == approx([20.35, 1.27, 0.9992], rel=2e-3)


@pytest.mark.parametrize(
    ("arguments", "p"),
    [
        ("simmons area_m2=24", 0.5),
        ("riskat area_m2=540000 land=industrial weather=F2", 0.9),
        ("riskat area_m2=540000 land=urban weather=F2", 1 - 0.1**0.8),
        ("spencer-rew area_m2=1e4 time_s=60 mu_per_ha=1 p=0.5 a=0.2 lambda_per_min=2", 1 - math.exp(0.9 / math.e - 1)),
        ("spencer-rew area_m2=1e4 time_s=0 mu_per_ha=1 p=0.1 a=0 lambda_per_min=inf", 1 - 1 / math.e),
        ("blything-reeves distance_m=30 reaches_source=false", 0.035),
        ("cox rate_kg_s=1", 0.017),
        ("cox rate_kg_s=5000", 1),
        ("cox-table rate_kg_s=1 phase=gas", 0.07),
        ("cox-table rate_kg_s=50 phase=liquid", 0.08),
        ("china-petrochemical rate_kg_s=1 phase=liquid", math.exp(-4.333 - 2.995)),
        ("hyram rate_kg_s=6.25 fuel=hydrogen", 0.35),
        ("ukooa curve=5 rate_kg_s=3", 0.014),
        ("ukooa curve=large-plant-gas rate_kg_s=10", 0.025),
        ("ukooa curve=5 rate_kg_s=0", 0.001),
        ("purple-book substance=gas-reactive rate_kg_s=10", 0.5),
        ("purple-book substance=gas-low mass_kg=10000", 0.04),
        ("purple-book substance=category-4 mass_kg=1 hot_cause=true", 1),
        ("moosemiller temperature_c=300 autoignition_c=300 pressure_barg=0 mie_mj=1", 1 - 5000 * math.exp(-9.5)),
        ("aramis-pool barriers=3 unit=process flash_point_c=21", 0.01),
        ("purple-book-source source=vehicle time_s=120 present=0.5", 0.32),
        ("moosemiller-duration strength=0.3 time_s=0", 0.09),
        ("aramis-delayed zone=parking-2-shifts period=night", 0.2),
        ("aramis-delayed zone=storage protection=full", 0.1),
        ("aramis-explosion obstruction=medium", 0.5),
        ("combined p_material=0.2 p_rate=0.07 p_source=0.3 control=poor", 0.6),
    ],
)
def test_estimate(cli, arguments, p):
    assert cli.json("estimate", *arguments.split())["p"] == approx(p, rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("simons area_m2=1", "did you mean simmons"),
        ("cox rate_kgs=1", "did you mean rate_kg_s"),
        ("cox", "needs rate_kg_s"),
        ("cox rate_kg_s=-1", "rate_kg_s should be"),
        ("cox rate_kg_s=nan", "rate_kg_s should be"),
        ("cox rate_kg_s=1,5", "should be a number"),
        ("cox 50", "key=value"),
        ("ukooa curve=28 rate_kg_s=1", "unknown curve"),
    ],
)
def test_estimate_refuses(cli, arguments, said):
    cli("estimate", *arguments.split(), status=2)
    assert said in cli.err


def test_arrays_and_extrapolation(cli):
    with pytest.warns(gi.ModelWarning, match="extrapolated"):
        assert methods.cox([0.1, 1]) == approx([0.017 * 0.1**0.74, 0.017])
    assert len(cli.json("estimate")["methods"]) == len(methods.__all__)


def test_compare_takes_c_r_from_the_sources_that_are_reached():
    near, far = (
        gi.Surveyed("motor", x=50, y=0, strength="strong", a=1, lambda_per_min=0, present=0.5),
        gi.Surveyed("flame", x=-900, y=0, **ALWAYS),
    )
    release = leak(gi.clouds.DensePlume(10, 600), temperature_c=20, pressure_barg=8, curve=8)
    found = gi.summary(gi.compare(surveyed(near, far), release, WEST))["methods"]
    assert found["pesce, C_R = 0.3, delayed"]["p"] == approx(0.3 * 0.9 * 0.025)
    assert (found["cox"]["means"], found["cox"]["p"], found["cox"]["grid"]) == (
        "total",
        approx(0.017 * 10**0.74),
        approx(0.3),
    )


def test_figure_2_is_ordered_as_the_paper_says():
    at_1_ha = {name: np.interp(1e4, *curve) for name, curve in by_area().items()}
    assert sorted(at_1_ha, key=at_1_ha.get) == [
        "RISKAT, rural",
        "Cox, by the dense plume",
        "RISKAT, urban",
        "RISKAT, industrial",
        "Simmons",
    ]


def test_the_fuels_against_the_chemicals_package():
    import chemicals

    from gridign.physics.fuels import built_in_fuels, find_fuel

    for fuel in built_in_fuels().values():
        theirs = chemicals.search_chemical(fuel.name)
        assert [fuel.molar_mass_g_mol, fuel.boiling_point_k] == approx([theirs.MW, chemicals.Tb(theirs.CASs)], rel=2e-3)
        assert fuel.autoignition_c + 273.15 == approx(chemicals.T_autoignition(theirs.CASs), abs=1)
        assert 1 <= fuel.lfl / chemicals.LFL(CASRN=theirs.CASs) < 1.3
    assert find_fuel("acetone").molar_mass_g_mol == approx(58.08, abs=0.01)
