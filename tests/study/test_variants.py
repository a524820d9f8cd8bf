"""A variant states only what differs from the base case."""

from dataclasses import replace

import pytest
import shapely
from helpers import geojson, hazard_of, lit, write
from pytest import approx
from study_text import CLOUD_HA, FLAMES, background, load, refused

import gridign as gi

pytestmark = pytest.mark.usefixtures("here")

INDUSTRIAL_PER_HA = 0.2558428
"""The built-in land use, by day."""
PLOT_HA = 0.25


def variant(changes, *base_changes, base=""):
    """The one variant of the standard study, which also has the tables in `base`."""
    return load(*base_changes, more=f'{base}\n[[variant]]\nname = "changed"\n{changes}').variants["changed"]


def variant_of_a_plot(changes):
    """The base case has no sources but those of a mapped industrial plot, which the cloud covers."""
    geojson("map.geojson", (shapely.box(0, 0, 50, 50), {"use": "industrial"}))
    return variant(changes, background("none"), base='[[map]]\nfile = "map.geojson"\nclass_field = "use"')


def test_a_key_is_unset_to_make_way_for_its_rival():
    fewer = variant('land_use.yard.source = [{ name = "flames", mu_per_m2 = 1e-5, unset = ["mu_per_ha"] }]')
    assert fewer.run().p_ignition == approx(lit(0.1 * CLOUD_HA), rel=1e-3)  # 1e-5 per m2 is 0.1 per ha


def test_with_its_sources_removed_only_immediate_ignition_is_left():
    changes = """
        land_use.yard.source = [{ name = "flames", remove = true }]
        release = [{ name = "leak", immediate = 0.5 }]
    """
    assert variant(changes).run().p_ignition == approx(0.5, rel=1e-3)


def test_inherited_sources_are_kept_beside_a_new_one():
    more = variant_of_a_plot(f"land_use.industrial.source = [{FLAMES}]")
    assert hazard_of(more.run()) == approx(PLOT_HA * (INDUSTRIAL_PER_HA + 0.2))


def test_a_map_with_no_name_is_found_by_its_file():
    gone = variant_of_a_plot('map = [{ file = "map.geojson", classes = { industrial = "skip" } }]')
    assert hazard_of(gone.run()) == approx(0)


def test_a_period_picks_one_of_two_sources_with_one_name():
    changed = variant('land_use.urban.source = [{ name = "urban", period = "night", remove = true }]')
    assert [source.period for source in changed.site.land_use("urban").sources] == ["day"]


def test_a_cloud_with_another_model_replaces_the_old_one():
    (release,) = variant('release = [{ name = "leak", cloud = { model = "box", mass_kg = 900 } }]').releases
    assert release.cloud == gi.clouds.Box(900)


@pytest.mark.parametrize(
    ("picked_by", "present"),
    [('name = "B"', [1, 0.5]), ('file = "items.csv"', [0.5, 0.5])],
    ids=["one by its name", "all by their file"],
)
def test_the_rows_of_a_table_are_changed(picked_by, present):
    write("items.csv", "name,x,y\nA,0,0\nB,5,5")
    boilers = '[[source]]\nfile = "items.csv"\ntype = "boiler"'
    changed = variant(f"source = [{{ {picked_by}, present = 0.5 }}]", base=boilers)
    assert [source.present for source in changed.site.sources] == present


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ('release = [{ name = "leek", remove = true }]', "release: cannot remove 'leek'; did you mean leak"),
        ('site.unset = ["cel_m"]', "unset: there is no key 'cel_m'; did you mean cell_m"),
    ],
)
def test_a_change_to_what_is_not_there_is_refused(changes, said):
    with refused(f"variant 'changed': {said}"):
        variant(changes)


def test_diff_refuses_a_variant_that_would_hide_the_base_case():
    study = replace(load(), variants={"base": load()})
    with refused("'base' is the name of the base case"):
        study.diff()
