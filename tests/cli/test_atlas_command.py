"""`gridign atlas`, and the files that it writes."""

import math
from pathlib import Path

import pytest
import rasterio
import shapely
from helpers import lit, study_file
from pytest import approx

import gridign as gi

IN_THE_YARD = ("x = 0\ny = 0", 'area = "yard.geojson"\nfrequency_per_year = 1e-4')
FLAME = """
[[source]]
name = "flare"
x = 108
y = 1
p = 1
a = 1
lambda_per_min = inf
"""
"""Within the cloud's 100 m of only the easternmost place."""
POOR_CONTROL = """
[[variant]]
name = "poor"
land_use.yard.control = "poor"
"""


@pytest.fixture(autouse=True)
def yard(here):
    Path("yard.geojson").write_text(shapely.to_geojson(shapely.box(0, 0, 10, 2)))


def test_the_files_hold_the_maps_and_name_the_places(cli):
    summary = cli.json("atlas", study_file(IN_THE_YARD, more=FLAME), "-o", "out")
    assert summary["best"]["p_delayed"] == approx(lit(0.2 * math.pi), rel=3e-3)
    assert summary["best"]["equal_places"] == 4
    assert [summary["worst"][key] for key in ("site_x", "site_y", "p_delayed")] == approx([9, 1, 1])

    assert float(gi.load_result("out/atlas.nc").p_delayed.sel(x=9, y=1)) == approx(1)
    with rasterio.open("out/atlas.tif") as maps:
        assert maps.read(maps.descriptions.index("p_delayed") + 1)[maps.index(9, 1)] == approx(1)
    assert "The worst place is at x 9.0, y 1.0" in Path("out/atlas.html").read_text(encoding="utf-8")
    assert len(list(Path("out").glob("atlas*.png"))) == 3


def test_a_variant_is_mapped(cli):
    summary = cli.json("atlas", study_file(IN_THE_YARD, more=POOR_CONTROL), "--variant", "poor")
    assert summary["worst"]["p_delayed"] == approx(lit(2 * 0.2 * math.pi), rel=3e-3)


def test_a_study_with_no_area_is_refused(cli):
    cli("atlas", study_file(), status=2)
    assert "needs a release with an area" in cli.err


def test_a_map_that_the_atlas_lacks_is_refused():
    atlas = gi.load_study(study_file(IN_THE_YARD)).atlas()
    with pytest.raises(gi.InputError, match="no people"):
        gi.plot.atlas(atlas, measure="fatalities")
    with pytest.raises(gi.InputError, match="p_delayed"):
        gi.plot.atlas(atlas, measure="p_delay")
