import json
import math
import tomllib

import jsonschema
import pytest
import shapely
from helpers import PUMP, SITES, geojson, hazard_of, lit, q, study_file, warned, write
from pytest import approx

import gridign as gi
from gridign.study.file import schema

FLAMES = '{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }'
BARE = 'background = "yard"', 'background = "none"'


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (("p = 1,", "p = 1.3,"), "land_use.yard.source['flames'].p: should be less than or equal to 1, not 1.3"),
        (("mu_per_ha = 0.2", "mu_per_ha = nan"), "mu_per_ha: should be a finite number"),
        (("mu_per_ha = 0.2", 'mu_per_ha = "0.2"'), "mu_per_ha: should be a valid number"),
        (("lambda_per_min", "lamda_per_min"), "unknown key 'lamda_per_min'; did you mean lambda_per_min"),
        (("p = 1,", "p = 1, mu_per_m2 = 1,"), "only one of mu_per_ha and mu_per_m2"),
        (("a = 1,", "on_s = 1, off_s = 1,"), "on_s and off_s, or lambda_per_min"),
        (('background = "yard"', 'background = "yrad"'), "did you mean yard"),
        (('background = "yard"\n', ""), "site.background: is required"),
        (('"propane"', '"propanne"'), "did you mean propane"),
        (("cloud.csv", "nowhere.csv"), "nowhere.csv: no such file"),
        (('file = "cloud.csv"', 'model = "bx"'), "did you mean box"),
        (('file = "cloud.csv"', 'file = "cloud.csv", duration_s = 5'), "duration_s does not apply"),
        (("x = 0", "lon = 0"), "x and y go together"),
        (("x = 0", 'x = 0\nimmediate = "moosemiller"'), "needs temperature_c, pressure_barg"),
        (("[[weather]]", "[weather]"), "[[double brackets]]"),
        (("[site]", "[site"), "line 2"),
        (("[site]", "format = 2\n[site]"), "upgrade gridign"),
        (("cell_m = 2", "cell_m = 0.001"), "site.cell_m"),
        (("p = 1,", "p = 1, isolated_after_s = 5,"), "isolation.detectors"),
        (("[land_use.yard]", '[land_use.a]\nextends = "yard"\n[land_use.yard]\nextends = "a"'), "circle"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(change, said, cli, here):
    assert cli("run", study_file(change), "-o", "out", "--json", status=2) == ""
    assert cli.err.startswith("error: study.toml: ") and said in cli.err and cli.err.count("\n") == 1
    assert not (here / "out").exists()


def test_a_built_in_name_keeps_its_sources_unless_it_lists_its_own(here):
    def per_ha(table):
        return (
            hazard_of(
                gi.load_study(study_file((BARE[0], 'background = "Urban"'), more=f"[land_use.urban]\n{table}")).run()
            )
            / math.pi
        )

    assert per_ha("people_per_ha = 5") == approx(0.8 * 0.25584, rel=1e-3)
    assert per_ha(f"source = [{FLAMES}]") == approx(0.2, rel=1e-3)
    assert per_ha(f'extends = "urban"\nsource = [{FLAMES}]') == approx(0.2 + 0.8 * 0.25584, rel=1e-3)


def test_a_company_library(cli, here):
    library = """
        item.compressor = { p_one_minute = 0.1, citation = "Survey 12" }
        fuel.mix = { lfl = 0.03, ufl = 0.2, group = "IIB" }
        land_use.plant.source = [{ name = "wiring", mu_per_ha = 1, strength = "weak", a = 1, lambda_per_min = 0 }]
    """
    write("ours.toml", library)
    more = '[[source]]\nname = "K1"\ntype = "compressor"\nx = 5\ny = 5'
    result = gi.load_study(
        study_file(
            ("[site]", 'library = "ours.toml"\n[site]'),
            (BARE[0], 'background = "plant"'),
            ("propane", "mix"),
            more=more,
        )
    ).run()
    assert result.p_delayed == approx(1 - 0.9**5 * math.exp(-0.025 * math.pi), rel=1e-3)
    assert "Survey 12" in result.attrs["library"] and set(json.loads(result.attrs["checksums"])) == {
        "study.toml",
        "ours.toml",
        "cloud.csv",
    }
    assert cli.json("library", "compressor", "--file", "ours.toml")["entries"][0]["p_one_minute"] == 0.1


def test_every_built_in_entry_has_its_standing_and_citation(cli):
    entries = cli.json("library")["entries"]
    assert len(entries) > 40 and all(entry["standing"] and entry["citation"] for entry in entries)


def test_sources_from_a_table_and_a_point_layer(here):
    write("items.csv", "Name;X;Y;P;Owner\npump A;10,5;0;;us\npump B;0;20;0,6;us\nfar;900;0;;us\n")
    geojson("items.geojson", (shapely.Point(30, 30), {"name": "van", "type": "vehicle", "there": 0.5}))
    more = '[[source]]\nfile = "items.csv"\np = 0.3\na = 0.2\nlambda_per_min = 0.5\n[[source]]\nfile = "items.geojson"\ncolumns = { present = "there" }'
    result = gi.load_study(study_file(BARE, more=more)).run()
    assert result.p_delayed == approx(1 - q(300, **PUMP) * q(300, **PUMP | {"p": 0.6}) * (0.5 + 0.5 * 0.6**5))
    assert warned(result, "not used: Owner")
    write("items.csv", "name,x,y,presnt\na,0,0,0.1\n")
    with pytest.raises(gi.InputError, match="items.csv: column 'presnt'.*present"):
        gi.load_study("study.toml")
    write("items.csv", "name,x,y,p\na,0,0,0.1\nb,0,0,3\n")
    with pytest.raises(gi.InputError, match="items.csv: line 3: p: should be less"):
        gi.load_study("study.toml")


def test_releases_from_a_table(here):
    write(
        "releases.csv",
        "name,x,y,model,mass_kg,cloud_file,immediate\ntank,5,6,box,5000,,purple-book\nhose,7,8,,,cloud.csv,0.25\n",
    )
    _, tank, hose = gi.load_study(study_file(more='[[release]]\nfile = "releases.csv"\nfuel = "LPG"')).releases
    assert (tank.cloud, tank.x, tank.immediate_ignition()[0]) == (gi.clouds.Box(5000), 5, 0.5)
    assert (hose.cloud.file.name, hose.y, hose.immediate) == ("cloud.csv", 8, 0.25)


def test_a_variant_states_only_what_differs(here):
    more = """
        [[variant]]
        name = "fewer"
        land_use.yard.source = [{ name = "flames", mu_per_m2 = 1e-5, unset = ["mu_per_ha"] }]
        [[variant]]
        name = "none"
        land_use.yard.source = [{ name = "flames", remove = true }]
        release = [{ name = "leak", immediate = 0.5 }]
    """
    variants = gi.load_study(study_file(more=more)).variants
    assert [variants["fewer"].run().p_ignition, variants["none"].run().p_ignition] == approx(
        [lit(0.1 * math.pi), 0.5], rel=1e-3
    )


def test_the_shipped_schema_is_current_and_fits_every_example(cli):
    shipped = json.loads(cli("schema"))
    assert {name: set(entry["properties"]) for name, entry in shipped["$defs"].items()} == {
        name: set(entry["properties"]) for name, entry in schema()["$defs"].items()
    }, "run: make schema"
    for study in SITES.glob("*/study.toml"):
        jsonschema.validate(tomllib.loads(study.read_text()), shipped)
    with pytest.raises(jsonschema.ValidationError, match="cel_m"):
        jsonschema.validate(tomllib.loads(study.read_text().replace("cell_m", "cel_m")), shipped)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("name,x,y,p\na,0,0,1\nTotal,0,0,1", "a sum of the other rows"),
        ("name,x,y,p (%)\na,0,0,1", "per cent"),
        ("name,x (ft),y (ft)\na,0,0", "unit of the site's CRS"),
    ],
)
def test_a_table_that_would_be_misread(table, said, here):
    write("items.csv", table)
    with pytest.raises(gi.InputError, match=said):
        gi.load_study(study_file(more='[[source]]\nfile = "items.csv"\na = 1\nlambda_per_min = 0'))


def test_columns_by_other_names(here):
    write("items.csv", "Tag,E,N\n#1 boiler,5,6")
    (source,) = gi.load_study(
        study_file(more='[[source]]\nfile = "items.csv"\ntype = "boiler"\ncolumns = { name = "Tag", x = "E", y = "N" }')
    ).site.sources
    assert (source.name, source.x, source.y) == ("#1 boiler", 5, 6)


def test_a_variant_keeps_inherited_sources_and_finds_a_map_by_its_file(here):
    geojson("map.geojson", (shapely.box(0, 0, 50, 50), {"use": "industrial"}))
    more = f"""
        [[map]]
        file = "map.geojson"
        class_field = "use"
        [[variant]]
        name = "more"
        land_use.industrial.source = [{FLAMES}]
        [[variant]]
        name = "gone"
        map = [{{ file = "map.geojson", classes = {{ industrial = "skip" }} }}]
    """
    variants = gi.load_study(study_file(BARE, more=more)).variants
    assert [hazard_of(variants[name].run()) for name in ("more", "gone")] == approx([0.25 * (0.2558428 + 0.2), 0])
