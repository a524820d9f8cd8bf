"""NetCDF files under a path that is not ASCII, with a library that refuses such paths as it does on Windows."""

import netCDF4
import pytest
import xarray as xr
from helpers import PASSING, run
from pytest import approx
from sample_clouds import PROBE, PROBE_REACHED_S, PUMPS, SLOPE, propane_in

import gridign as gi
from gridign.clouds.export import write_field
from gridign.io import netcdf


@pytest.fixture
def folder(tmp_path, monkeypatch):
    class AsOnWindows:
        @staticmethod
        def Dataset(path, *args, **keys):
            if not str(path).isascii():
                raise PermissionError(13, "Permission denied")
            return netCDF4.Dataset(path, *args, **keys)

    monkeypatch.setattr(netcdf, "netCDF4", AsOnWindows)
    monkeypatch.setattr(netcdf, "_TAKES_ONLY_ASCII", True)
    (tmp_path / "Plön 工厂").mkdir()
    return tmp_path / "Plön 工厂"


def test_a_result_is_saved_and_opened(folder):
    result = run(PUMPS, PASSING)
    gi.save_result(result, folder / "résultat.nc")
    xr.testing.assert_identical(gi.load_result(folder / "résultat.nc"), result)


@pytest.mark.parametrize("file_format", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_field_is_read(file_format, folder, tmp_path):
    SLOPE.to_netcdf(tmp_path / "cloud.nc", format=file_format)
    file = (tmp_path / "cloud.nc").rename(folder / "cloud.nc")
    assert run(PROBE, gi.clouds.File(file)).mean_time_s == approx(PROBE_REACHED_S)


def test_a_cloud_is_written(folder):
    still = gi.clouds.Ellipses([0, 60], [-50, -50], [50, 50], [50, 50])
    write_field(still.track(propane_in()), folder / "cloud.nc")
    assert run(PUMPS, gi.clouds.File(folder / "cloud.nc")).swept_area_m2 == approx(7854, rel=0.01)


def test_an_empty_file_is_refused(folder):
    (folder / "empty.nc").touch()
    with pytest.raises(gi.InputError, match="cannot be read as NetCDF"):
        gi.load_result(folder / "empty.nc")
