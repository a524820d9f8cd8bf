"""The bundled valley, as a user meets it: where its cloud goes, and what its figures show."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import SITES
from PIL import Image

import gridign as gi
from gridign.report.distance_tables import hazard_distance_tables
from gridign.report.study_tables import of_run

pytestmark = pytest.mark.filterwarnings("ignore::gridign.ModelWarning")


@pytest.fixture(scope="module")
def case():
    site, release, calm = gi.load_study(SITES / "valley-depot/study.toml").select()
    on_coarse_cells = replace(release.cloud, cell_m=10)
    return replace(site, cell_m=10), replace(release, cloud=on_coarse_cells), calm


@pytest.fixture(scope="module")
def in_valley(case):
    return gi.simulate(*case, outlines=4)


@pytest.fixture(scope="module")
def on_flat(case):
    site, release, calm = case
    return gi.simulate(replace(site, elevation=None, buildings=None), release, calm)


def test_the_valley_trades_width_for_length(in_valley, on_flat):
    assert in_valley.reach_m > 1.5 * on_flat.reach_m
    assert in_valley.swept_area_m2 < on_flat.swept_area_m2


def test_only_the_valley_carries_the_cloud_to_the_village(in_valley, on_flat):
    assert in_valley.by_land_use.sel(land_use="village") > 0.1
    assert on_flat.by_land_use.to_series().get("village", 0) == 0


def test_on_flat_ground_the_cloud_is_a_disc(on_flat):
    assert float(on_flat.swept_area_m2) == pytest.approx(np.pi * float(on_flat.reach_m) ** 2, rel=0.1)


def test_no_wind_has_no_direction(on_flat):
    assert next(of_run(on_flat)).title == "tank outlet in calm, no wind"
    assert "no-wind-direction" not in gi.summary(on_flat)["warning_codes"]


def test_the_report_does_not_call_a_reach_down_the_valley_downwind(in_valley):
    (table,) = hazard_distance_tables(in_valley)
    assert "Reach (m)" in table.header
    assert "over relief" in table.note


@pytest.mark.parametrize("draw", [gi.plot.site_map, gi.plot.fire_map, gi.plot.ignition_map])
def test_a_saved_run_is_drawn_over_its_relief(draw, in_valley, tmp_path):
    gi.save_result(in_valley, tmp_path / "result.nc")
    ax = draw(gi.load_result(tmp_path / "result.nc"))
    labels = {text.get_text() for text in ax.get_legend().get_texts()}
    assert {"solid building", "ground, every 5 m"} <= labels


def test_the_animation_has_a_frame_for_each_outline(in_valley, tmp_path):
    gi.plot.animate(in_valley, tmp_path / "cloud.gif")
    with Image.open(tmp_path / "cloud.gif") as gif:
        assert gif.n_frames == 4
