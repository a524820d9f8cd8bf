"""A result's checksums are of the bytes that it read, and of no others."""

import hashlib
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
from helpers import CLOUD, field, geojson, study_file, write

import gridign as gi
from gridign.io import fields
from gridign.io.checksums import checksum
from gridign.io.layers import Layer, opened
from gridign.io.readings import checksums_as_read, noting_readings
from gridign.runs import single
from gridign.runs.screening import work

ROWS = '[[source]]\nfile = "sources.csv"\ntype = "furnace"\n'
ROSE = '[screening.rose]\nfile = "rose.csv"\n'
MAP = '[[map]]\nfile = "map.geojson"\nuse = "yard"\n'
LIBRARY = ("[site]", 'library = "ours.toml"\n[site]')
FENCE = ("cell_m = 2", 'cell_m = 2\nboundary = "fence.geojson"')
SQUARE = shapely.box(-50, -50, 50, 50)
WORLD_FILE = "10\n0\n0\n-10\n-15\n15\n"


def checksums(result):
    return json.loads(result.attrs["checksums"])


def on_disk(*names):
    return {name: hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in names}


def edit(*names):
    for name in names:
        with open(name, "a") as file:
            file.write("\n")


def editing_first(function, *names):
    def edited(*arguments):
        edit(*names)
        return function(*arguments)

    return edited


@pytest.fixture
def files(here):
    """Write a study that has one file of each sort, and give their names."""
    write("ours.toml", "[land_use.shed]\n")
    write("sources.csv", "name,x,y\nfurnace,20,0\n")
    write("rose.csv", "from_deg,D5\n0,1\n90,1\n180,1\n270,1\n")
    geojson("map.geojson", (SQUARE, {}))
    geojson("fence.geojson", (SQUARE, {}))
    study_file(LIBRARY, FENCE, more=ROWS + MAP + "[screening]\ndirections = 4\n" + ROSE)
    return sorted(os.listdir())


def test_files_edited_during_a_screening_keep_the_checksums_of_what_was_read(files, monkeypatch):
    as_read = on_disk(*files)
    monkeypatch.setattr(work, "evaluate", editing_first(work.evaluate, *files))
    assert checksums(gi.load_study("study.toml").screen()) == as_read


def test_so_do_those_edited_during_a_run_which_does_not_list_the_wind_rose(files, monkeypatch):
    as_read = on_disk(*(name for name in files if name != "rose.csv"))
    monkeypatch.setattr(single, "evaluate", editing_first(single.evaluate, *files))
    assert checksums(gi.simulate(*gi.load_study("study.toml").select())) == as_read


def test_a_study_is_known_as_it_was_loaded_and_its_maps_and_clouds_as_they_were_run(files):
    study = gi.load_study("study.toml")
    study.run()
    as_loaded = on_disk("study.toml", "ours.toml", "sources.csv")
    edit(*files)
    assert checksums(study.run()) == as_loaded | on_disk("map.geojson", "fence.geojson", "cloud.csv")


def test_a_cloud_table_that_comes_from_the_cache_is_listed(here):
    study = gi.load_study(study_file())
    study.run()
    assert checksums(study.run()) == on_disk("study.toml", "cloud.csv")


def test_a_variant_lists_the_table_of_a_row_that_it_changes(files):
    variant = '[[variant]]\nname = "moved"\nsource = [{ name = "furnace", x = 30 }]'
    study = gi.load_study(study_file(more=ROWS + variant))
    assert "sources.csv" in checksums(study.variants["moved"].run())


def test_a_file_that_changes_while_a_library_reads_it_is_refused(files):
    with (
        pytest.raises(gi.InputError, match="^map.geojson: it changed while it was being read"),
        opened(Layer("map.geojson"), None, gi.Limits()),
    ):
        edit("map.geojson")


def test_a_file_that_differs_between_two_readings_for_one_result_is_refused(here, monkeypatch):
    variant = '[[variant]]\nname = "poor"\nland_use.yard.control = "poor"'
    study = gi.load_study(study_file(("x = 0", "x = 0\nfrequency_per_year = 1"), more=variant))
    with pytest.raises(gi.InputError, match="cloud.csv: it changed while it was being read"):
        study.diff(progress=lambda done, total: edit("cloud.csv"))


def test_a_file_rewritten_with_the_same_size_and_time_has_a_new_checksum(here):
    file = Path(write("cloud.csv", CLOUD))
    checksum(file)
    before = file.stat()
    write("cloud.csv", CLOUD.replace("300", "200"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert {"cloud.csv": checksum(file)} == on_disk("cloud.csv")


def files_listed_for_raster(name, transform=None):
    with rasterio.open(name, "w", "GTiff", width=4, height=4, count=1, dtype="uint8", transform=transform) as raster:
        raster.write(np.ones((1, 4, 4), "uint8"))
    with noting_readings(), opened(Layer(name), None, gi.Limits()):
        return set(checksums_as_read(Path(name)))


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
@pytest.mark.parametrize(
    ("raster", "world_file"),
    [("map.tiff", "map.tfw"), ("map.tiff", "map.tiffw"), ("map.tif", "map.wld"), ("map.tif", "Map.TFW")],
)
def test_a_raster_s_world_file_is_listed(raster, world_file, here):
    write(world_file, WORLD_FILE)
    assert files_listed_for_raster(raster) == {raster, world_file}


def test_a_world_file_that_the_raster_does_not_need_is_not_listed(here):
    write("map.tfw", WORLD_FILE)
    assert files_listed_for_raster("map.tif", rasterio.Affine(5, 0, 0, 0, -5, 0)) == {"map.tif"}


def save_field(fraction):
    field(lambda t, x, y: fraction + 0 * (t + x + y), [0, 30], range(3), range(3)).to_netcdf("new.nc")
    os.replace("new.nc", "cloud.nc")


@pytest.fixture
def reader(here):
    save_field(0.05)
    return fields.FieldReader(fields.open_field(Path("cloud.nc"), None), Path("cloud.nc"))


def test_frames_are_not_read_from_a_field_that_has_changed_since_it_was_opened(reader):
    save_field(0.06)
    with pytest.raises(gi.InputError, match="cloud.nc: it changed"):
        next(reader.frames(0))


def test_nor_is_such_a_field_sent_to_a_worker(reader):
    save_field(0.06)
    with pytest.raises(gi.InputError, match="cloud.nc: it changed"):
        pickle.dumps(reader)


def test_a_worker_needs_no_file_once_it_has_been_sent_the_content(reader):
    sent = pickle.dumps(reader)
    save_field(0.06)
    assert next(pickle.loads(sent).frames(0)) == pytest.approx(0.05)


def test_a_worker_that_opens_a_huge_field_itself_refuses_one_that_has_changed(reader, monkeypatch):
    monkeypatch.setattr(fields, "_LARGEST_SENT_BYTES", 0)
    sent = pickle.dumps(reader)
    save_field(0.06)
    with pytest.raises(gi.InputError, match="cloud.nc: it changed"):
        next(pickle.loads(sent).frames(0))
