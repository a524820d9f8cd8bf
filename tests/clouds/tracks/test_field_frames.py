"""The scan of a field's frames."""

import numpy as np
from helpers import field, run
from sample_clouds import CONE_AXES, PUMPS, cone, headlines

from gridign.clouds import File
from gridign.clouds.tracks import field_frames


def test_frames_that_do_not_fit_in_memory_are_read_again(monkeypatch, here):
    field(cone, np.linspace(0, 100, 26), **CONE_AXES).to_netcdf("cloud.nc")
    all_kept = headlines(run(PUMPS, File("cloud.nc")))
    monkeypatch.setattr(field_frames, "_KEPT_BYTES", 50_000)
    assert headlines(run(PUMPS, File("cloud.nc"))) == all_kept
