"""Names are found in the study's own tables, then in a company's library, then among the built-in entries."""

import json
import math

import pytest
from helpers import hazard_of, write
from pytest import approx
from study_text import CLOUD_HA, CLOUD_MINUTES, FLAMES, background, load

from gridign.inputs.library import Library

pytestmark = pytest.mark.usefixtures("here")

URBAN_PER_HA = 0.8 * 0.25584
"""By day: 0.8 of the industrial density."""
COMPANY_LIBRARY = """
    item.compressor = { p_one_minute = 0.1, citation = "Survey 12" }
    fuel.mix = { lfl = 0.03, ufl = 0.2, group = "IIB" }
    land_use.plant.source = [{ name = "wiring", mu_per_ha = 1, strength = "weak", a = 1, lambda_per_min = 0 }]
"""


def library_of(text):
    return Library().with_file(write("ours.toml", text))


@pytest.mark.parametrize(
    ("table", "hazard_per_ha"),
    [
        ("people_per_ha = 5", URBAN_PER_HA),
        (f"source = [{FLAMES}]", 0.2),
        (f'extends = "urban"\nsource = [{FLAMES}]', 0.2 + URBAN_PER_HA),
    ],
    ids=["lists none", "lists its own", "extends it"],
)
def test_a_built_in_name_keeps_its_sources_unless_it_lists_its_own(table, hazard_per_ha):
    result = load(background("Urban"), more=f"[land_use.urban]\n{table}").run()
    assert hazard_of(result) / CLOUD_HA == approx(hazard_per_ha, rel=1e-3)


def test_a_known_name_with_sources_of_its_own_keeps_its_people():
    company = library_of("land_use.plant.people_per_ha = 7")
    own = company.with_file(write("own.toml", f"land_use.plant.source = [{FLAMES}]"))
    assert own.land_use("plant").people_per_ha == 7


def test_a_land_use_may_extend_one_further_down_the_file():
    library = library_of('land_use.annex.extends = "plant"\nland_use.plant.people_per_ha = 7')
    assert library.land_use("annex").people_per_ha == 7


def test_a_changed_fuel_keeps_its_other_properties():
    propane = library_of("fuel.propane.lfl = 0.019").fuel("propane")
    assert propane.lfl == 0.019
    assert propane.ufl == Library().fuel("propane").ufl


def test_a_changed_fuel_no_longer_stands_as_published():
    propane = library_of("fuel.propane.lfl = 0.019").fuel("propane")
    assert propane.standing is None
    assert propane.citation.startswith("In part: ")


@pytest.fixture
def company_run(here):
    """A run whose land use, fuel and surveyed source's type are all the company's."""
    write("ours.toml", COMPANY_LIBRARY)
    with_library = ("[site]", 'library = "ours.toml"\n[site]')
    compressor = '[[source]]\nname = "K1"\ntype = "compressor"\nx = 5\ny = 5'
    return load(with_library, background("plant"), ("propane", "mix"), more=compressor).run()


def test_a_study_uses_the_company_s_entries(company_run):
    q_compressor = (1 - 0.1) ** CLOUD_MINUTES
    q_wiring = math.exp(-0.025 * CLOUD_HA)  # one weak source per ha, which lights group IIB gas with p = 0.025
    assert company_run.p_delayed == approx(1 - q_compressor * q_wiring, rel=1e-3)


def test_the_result_cites_the_company_s_entries(company_run):
    assert "Survey 12" in company_run.attrs["library"]


def test_the_result_has_the_library_s_checksum(company_run):
    assert set(json.loads(company_run.attrs["checksums"])) == {"study.toml", "ours.toml", "cloud.csv"}


def test_the_command_shows_a_company_s_entry(cli):
    write("ours.toml", COMPANY_LIBRARY)
    (entry,) = cli.json("library", "compressor", "--file", "ours.toml")["entries"]
    assert entry["p_one_minute"] == 0.1


def test_every_built_in_entry_has_its_standing_and_citation(cli):
    entries = cli.json("library")["entries"]
    assert len(entries) > 40
    assert all(entry["standing"] for entry in entries)
    assert all(entry["citation"] for entry in entries)
