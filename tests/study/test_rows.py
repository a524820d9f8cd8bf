"""Surveyed sources and releases from the rows of a table or a point layer."""

import pytest
import shapely
from helpers import PUMP, geojson, q, warned, write
from on_earth import LAT, LON, in_crs
from pytest import approx
from study_text import CLOUD_MINUTES, background, codes, load, refused

import gridign as gi

pytestmark = pytest.mark.usefixtures("here")

PUMPS = """
    [[source]]
    file = "items.csv"
    p = 0.3
    a = 0.2
    lambda_per_min = 0.5
"""
"""Each row is a PUMP, but for what its cells say."""
SURVEY = "Name;X;Y;P;Owner\npump A;10,5;0;;us\npump B;0;20;0,6;us\nfar;900;0;;us\n"


def test_sources_from_a_table_and_a_point_layer():
    write("items.csv", SURVEY)
    geojson("items.geojson", (shapely.Point(30, 30), {"name": "van", "type": "vehicle", "there": 0.5}))
    vans = '[[source]]\nfile = "items.geojson"\ncolumns = { present = "there" }'
    result = load(background("none"), more=PUMPS + vans).run()

    q_pump_a = q(60 * CLOUD_MINUTES, **PUMP)
    q_pump_b = q(60 * CLOUD_MINUTES, **PUMP | {"p": 0.6})
    q_van = 0.5 + 0.5 * (1 - 0.4) ** CLOUD_MINUTES  # there half the time; a vehicle has 0.4 in one minute
    assert result.p_delayed == approx(1 - q_pump_a * q_pump_b * q_van)


def test_an_unused_column_gets_a_warning():
    write("items.csv", SURVEY)
    study = load(more=PUMPS)
    assert codes(study.origin.cautions) == ["columns-not-used"]
    assert warned(study.run(), "not used: Owner")


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("name,x,y,presnt\na,0,0,0.1\n", "items.csv: column 'presnt'.*present"),
        ("name,x,y,isolated\na,0,0,30\n", "did you mean isolated_after_s"),
        ("name,x,y,p\na,0,0,0.1\nb,0,0,3\n", "items.csv: line 3: p: should be less"),
        ("name,x,y,p\na,0,0,1\nTotal,0,0,1", "a sum of the other rows"),
        ("name,x,y,p (%)\na,0,0,1", "per cent"),
        ("name,x (ft),y (ft)\na,0,0", "unit of the site's CRS"),
        ("name,x,y,easting\na,0,0,0", "two columns for x"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(table, said):
    write("items.csv", table)
    with refused(said):
        load(more=PUMPS)


def test_columns_by_other_names():
    write("items.csv", "Tag,E,N\n#1 boiler,5,6")
    boilers = '[[source]]\nfile = "items.csv"\ntype = "boiler"\ncolumns = { name = "Tag", x = "E", y = "N" }'
    (source,) = load(more=boilers).site.sources
    assert source.name == "#1 boiler"
    assert (source.x, source.y) == (5, 6)


def test_rows_with_no_name_are_numbered_after_their_file():
    write("items.csv", "x,y\n0,0\n5,5")
    assert [source.name for source in load(more=PUMPS).site.sources] == ["items 1", "items 2"]


def test_a_table_in_a_crs_of_its_own_gives_lon_and_lat():
    point = in_crs(shapely.Point(0, 0), "EPSG:32634")
    write("items.csv", f"x,y\n{point.x},{point.y}")
    (source,) = load(more=PUMPS + 'crs = "EPSG:32634"').site.sources
    assert (source.lon, source.lat) == approx((LON, LAT))


@pytest.fixture
def releases(here):
    """By name."""
    rows = [
        "name,x,y,model,mass_kg,cloud_file,immediate",
        "tank,5,6,box,5000,,purple-book",
        "hose,7,8,,,cloud.csv,0.25",
    ]
    write("releases.csv", "\n".join(rows))
    study = load(more='[[release]]\nfile = "releases.csv"\nfuel = "LPG"')
    return {release.name: release for release in study.releases}


def test_the_rows_follow_the_releases_before_them(releases):
    assert list(releases) == ["leak", "tank", "hose"]


def test_a_row_with_a_built_in_cloud(releases):
    assert releases["tank"].cloud == gi.clouds.Box(5000)
    assert releases["tank"].x == 5


def test_a_row_with_a_supplied_cloud(releases):
    assert releases["hose"].cloud.file.name == "cloud.csv"
    assert releases["hose"].y == 8


def test_immediate_ignition_is_a_number_or_a_method(releases):
    p_purple_book, *_ = releases["tank"].immediate_ignition()
    assert p_purple_book == 0.5  # a reactive gas, 1,000 to 10,000 kg at once
    assert releases["hose"].immediate == 0.25


def test_a_rate_beside_a_supplied_cloud_is_the_release_s_own():
    write("releases.csv", "name,x,y,cloud_file,rate_kg_s\nhose,7,8,cloud.csv,12")
    _, hose = load(more='[[release]]\nfile = "releases.csv"').releases
    assert hose.rate_kg_s == 12


def sources_and_guesses(table):
    write("items.csv", table)
    study = load(more=PUMPS)
    return study.site.sources, " ".join(guess.text for guess in study.origin.guesses)


def test_a_fraction_in_per_cent():
    (source,), _ = sources_and_guesses("name,x,y,p,present\na,0,0,10%,2.5 %")
    assert (source.p, source.present) == approx((0.1, 0.025))


def test_a_gap_takes_the_entry_s_value():
    (source,), guesses = sources_and_guesses("name,x,y,p,type\nMM,0,0,n/a,n/a")
    assert (source.name, source.p) == ("MM", 0.3)
    assert "p: 'n/a' was taken as an empty cell" in guesses


def test_a_row_of_units_completes_a_key():
    (source,), _ = sources_and_guesses("Name,X,Y,Height,P\n,m,m,m,-\nflare,0,0,30,1")
    assert source.height_m == 30


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("name,x,y,height_m\n,m,m,ft\na,0,0,30", "'height_m' is in ft"),
        ("name,x,y\n,km,km\na,0,0", "'x' is in km"),
        ("name,x,y,p\n,m,m,%\na,0,0,1", "'p' is in %"),
        ("name,x,y,height_m\na,0,0,10%", "should be a number"),
        ("name,x,y,isolated_after_s\na,0,0,2h", "should be a number"),
    ],
)
def test_a_figure_in_another_unit_is_refused(table, said):
    with refused(said):
        sources_and_guesses(table)


def test_a_blank_row_of_totals_is_passed_over():
    sources, guesses = sources_and_guesses("name,x,y\na,0,0\nTotal,,")
    assert len(sources) == 1
    assert "row of totals" in guesses


def test_a_row_of_gaps_is_no_source():
    sources, _ = sources_and_guesses("name,x,y\n,-,-\na,0,0")
    assert len(sources) == 1


def test_repeated_names_are_numbered_past_those_that_are_taken():
    sources, guesses = sources_and_guesses("name,x,y\npump,0,0\npump 1,5,0\npump,9,0")
    assert [source.name for source in sources] == ["pump 2", "pump 1", "pump 3"]
    assert "numbered" in guesses


def test_one_source_by_day_and_by_night_keeps_its_name():
    sources, _ = sources_and_guesses("name,x,y,period\npump,0,0,day\npump,0,0,night")
    assert [source.name for source in sources] == ["pump", "pump"]


@pytest.mark.parametrize("cells", [",,,", "n/a,n/a,n/a,n/a"])
def test_a_blank_row_in_a_summary_of_footprints_is_no_cloud(cells):
    write("summary.csv", f"release,weather,back_m,front_m,half_width_m,duration_s\nother,D5,0,9,9,9\nleak,D5,{cells}")
    run = load(("cloud.csv", "summary.csv")).run()
    assert run.p_delayed == 0
    assert "line 3 has no distances" in gi.summary(run)["guesses"][0]["text"]
