"""Land-cover rasters."""

from pathlib import Path

import pytest
from helpers import disc, write
from map_files import raster_map, run_on_earth

import gridign as gi


def test_only_the_pixels_in_reach_are_read(here):
    """The whole raster has about 540 x 220 pixels, far over the limit."""
    cover = raster_map("map.tif", "EPSG:32634")
    assert run_on_earth(cover, cloud=disc(20), limits=gi.Limits(max_cells=5000)).p_delayed > 0


def test_an_ascii_grid_that_is_cut_short_is_refused(here):
    cover = raster_map("map.asc", "EPSG:32633", "AAIGrid")
    lines = Path("map.asc").read_text().splitlines()
    write("map.asc", "\n".join(lines[:-1]))
    with pytest.raises(gi.InputError, match="values, and its header says"):
        run_on_earth(cover)
