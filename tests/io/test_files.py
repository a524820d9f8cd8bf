"""Only local files are read, and archives only within the limits."""

from pathlib import Path

import pytest
from helpers import write
from map_files import by_use, run_on_earth, zipped
from on_earth import vector

import gridign as gi
from gridign.io.sidecars import with_sidecars


@pytest.mark.parametrize("name", ["/vsizip/map.zip", "file://map.geojson"])
def test_a_virtual_path_or_url_is_refused(name, here):
    with pytest.raises(gi.InputError, match="not a local file"):
        by_use(name)


def test_a_name_given_as_text_reads_as_a_path(here):
    assert by_use(vector("map.geojson")).file == Path("map.geojson")


def test_a_shapefile_is_checksummed_with_its_other_parts(here):
    files = with_sidecars(Path(vector("map.shp")))
    assert {file.suffix for file in files} == {".shp", ".dbf", ".shx", ".prj", ".cpg"}


def test_a_broken_archive_is_refused(here):
    with pytest.raises(gi.InputError, match="not a zip"):
        run_on_earth(by_use(write("map.zip", "PK")))


def test_an_archive_that_unpacks_to_more_than_the_limit_is_refused(here):
    archive = zipped("map.zip", write("big.shp", bytes(3_000_000)))
    with pytest.raises(gi.InputError, match="max_unpacked_mb"):
        run_on_earth(by_use(archive), limits=gi.Limits(max_unpacked_mb=2))
