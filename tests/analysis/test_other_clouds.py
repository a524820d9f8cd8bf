"""`compare` under each built-in cloud."""

import pytest
from helpers import WEST, disc, leak
from pytest import approx
from sample_clouds import PUMPS

import gridign as gi
from gridign.clouds import Auto, Box, DensePlume, GaussianPuff, Jet
from gridign.report.presentation import tables_of

AT_REST = ["auto", "dense-plume", "box", "gaussian-cloud", "gaussian-plume", "gaussian-puff"]


def clouds_of(release, weather=WEST):
    return gi.summary(gi.compare(PUMPS, release, weather))["clouds"]


def holed(**keys):
    hole = gi.Leak(hole_mm=10, duration_s=300, **keys)
    return gi.Release("hole", x=0, y=0, fuel="propane", phase="liquid", temperature_c=15, leak=hole)


@pytest.fixture(scope="module")
def compared():
    cloud = Auto(rate_kg_s=3, duration_s=100, temperature_k=231)
    return gi.compare(PUMPS, leak(cloud, immediate="purple-book", unit="process"), WEST)


def test_a_heavy_gas_gets_every_cloud_with_its_own_first(compared):
    assert compared.model.values.tolist() == AT_REST
    assert compared.model_p_ignition[0] == compared.p_ignition


@pytest.mark.parametrize(
    "cloud", [DensePlume(3, 100, temperature_k=231), Box(300, temperature_k=231), GaussianPuff(300)]
)
def test_each_row_is_a_run_with_that_cloud_and_the_same_immediate_ignition(compared, cloud):
    alone = gi.simulate(PUMPS, leak(cloud, immediate=float(compared.p_immediate)), WEST)
    row = gi.summary(compared)["clouds"][cloud.model]
    for name in ("p_ignition", "swept_area_m2", "reach_m", "risk_m2"):
        assert row[name] == approx(float(alone[name]))


def test_a_row_says_where_its_cloud_does_not_suit(compared):
    clouds = gi.summary(compared)["clouds"]
    assert "slump" in clouds["gaussian-plume"]["caution"]
    assert "all 100 s of the release" in clouds["box"]["caution"]
    assert "gas-slumps" not in compared.attrs["warning_codes"]


def test_the_table_is_shown_and_reported_after_saving(compared, here):
    gi.save_result(compared, "compared.nc")
    gi.write_report(gi.load_result("compared.nc"), "compared.html")
    assert "Under each built-in cloud" in [table.title for table in tables_of(compared)]
    assert "The built-in clouds give from" in (here / "compared.html").read_text(encoding="utf-8")


def test_a_light_gas_gets_no_dense_model():
    result = gi.compare(PUMPS, leak(GaussianPuff(5), fuel="hydrogen"), WEST)
    assert result.model.values.tolist() == ["gaussian-puff", "auto", "gaussian-cloud"]
    assert result.attrs["clouds_not_applied"] == "box: the gas is not heavier than air"


def test_a_diluted_box_says_so_and_the_others_say_that_they_are_not():
    clouds = clouds_of(leak(Box(300, dilution=10)))
    assert "diluted 10 times" in clouds["box"]["description"]
    assert "starts as pure gas" in clouds["auto"]["caution"]


def test_a_supplied_cloud_has_no_others():
    assert clouds_of(leak(disc())) == {}


def test_a_jet_s_gas_goes_to_the_others_cold_and_at_rest():
    clouds = clouds_of(leak(Jet(2, 300, 50, enthalpy_deficit_j_kg=4e5)))
    assert list(clouds) == ["jet", *AT_REST]
    assert "2 kg/s for 300 s, at 231 K" in clouds["dense-plume"]["description"]


def test_an_obstructed_leak_is_set_beside_its_free_jet_and_the_other_way_about():
    free = clouds_of(holed())
    obstructed = clouds_of(holed(obstructed=True))
    assert list(obstructed)[:2] == ["auto", "jet"]
    assert obstructed["jet"]["p_ignition"] == approx(free["jet"]["p_ignition"])
    assert free["auto"]["p_ignition"] == approx(obstructed["auto"]["p_ignition"], rel=1e-3)


def test_a_release_that_detection_stops_can_be_compared_with_sudden_clouds():
    clouds = clouds_of(leak(DensePlume(3, 100), stops_after_detection_s=30))
    assert "detection does not stop it" in clouds["box"]["caution"]


def test_an_overfill_s_disc_is_set_beside_the_clouds_of_its_vapour():
    overfill = gi.Leak(type="overfill", rate_kg_s=20, tank_diameter_m=25, tank_height_m=15, duration_s=100)
    release = gi.Release("tank", x=0, y=0, fuel="petrol", phase="liquid", temperature_c=14, leak=overfill)
    assert list(clouds_of(release, gi.Weather("D", 1.5, 270))) == ["disc", *AT_REST]
