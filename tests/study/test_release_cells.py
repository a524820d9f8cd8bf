"""The keys of a leak or a jet, as columns of a table of releases."""

import pytest
from helpers import write
from study_text import codes, load, refused

import gridign as gi

pytestmark = pytest.mark.usefixtures("here")

BOX = 'cloud = { model = "box", mass_kg = 100 }'


def from_table(table, entry=""):
    write("releases.csv", table)
    return load(more=f'[[release]]\nfile = "releases.csv"\nfuel = "propane"\nphase = "liquid"\nx = 0\ny = 0\n{entry}')


def leaks_of(table, entry=""):
    return [release.leak for release in from_table(table, entry).releases[1:]]


def test_columns_are_the_keys_of_a_leak():
    table = "Name,Hole (mm),Direction,Obstructed,Isolation\nseal,5,Up,no,Remote\nhose,50,135,YES,"
    assert leaks_of(table) == [
        gi.Leak(hole_mm=5, direction="up", isolation="remote"),
        gi.Leak(hole_mm=50, direction=135, obstructed=True),
    ]


def test_the_entry_s_leak_fills_empty_cells():
    leaks = leaks_of("name,hole_mm,duration_s\nseal,5,\nhose,50,60", "leak = { duration_s = 600 }")
    assert leaks == [gi.Leak(hole_mm=5, duration_s=600), gi.Leak(hole_mm=50, duration_s=60)]


def test_a_row_of_another_type_takes_only_the_keys_that_suit_it():
    (leak,) = leaks_of("name,type\ntank,Catastrophic", "leak = { inventory_kg = 1e4, duration_s = 600 }")
    assert leak == gi.Leak(type="catastrophic", inventory_kg=1e4)


def test_one_table_may_hold_leaks_and_clouds():
    study = from_table("name,hole_mm,model,mass_kg\nseal,5,,\ntank,,box,100", "leak = { duration_s = 600 }")
    _, seal, tank = study.releases
    assert seal.leak == gi.Leak(hole_mm=5, duration_s=600)
    assert (tank.leak, tank.cloud) == (None, gi.clouds.Box(mass_kg=100))


def test_a_row_with_both_is_refused():
    with refused("line 3.*only one of cloud and leak"):
        from_table("name,hole_mm,model,mass_kg\nseal,5,,\ntank,50,box,100")


@pytest.mark.parametrize(
    ("table", "entry"),
    [
        ("name,hole_mm,type,direction,inventory,velocity\ntank,2 inch,sphere,north,full,high", BOX),
        ("name,hole_mm,type,direction,model,mass_kg\ntank,2 inch,sphere,north,box,100", ""),
    ],
)
def test_where_every_row_has_a_cloud_such_columns_are_remarks(table, entry):
    study = from_table(table, entry)
    assert study.releases[1].cloud == gi.clouds.Box(mass_kg=100)
    assert codes(study.origin.cautions) == ["columns-not-used"]


def test_columns_are_the_keys_of_a_jet():
    study = from_table("name,model,rate_kg_s,duration_s,velocity_m_s,direction\nvent,Jet,2,60,300,up")
    assert study.releases[1].cloud == gi.clouds.Jet(2, 60, 300, direction="up")
