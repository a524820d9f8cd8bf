"""The GIF of a run."""

import pytest
from each_kind import result_of_kind
from helpers import PASSING, WEST, leak, plant_and_town
from PIL import Image

import gridign as gi
from gridign.results import kinds


def test_there_is_a_frame_for_each_outline(here):
    gi.plot.animate(gi.simulate(plant_and_town(), leak(PASSING), WEST, outlines=3), "cloud.gif")
    with Image.open("cloud.gif") as gif:
        assert gif.n_frames == 3


def test_only_a_run_can_be_animated(here):
    with pytest.raises(gi.InputError, match="needs the result of a run, not that of a screening"):
        gi.plot.animate(result_of_kind(kinds.SCREENING), "cloud.gif")


def test_a_path_of_the_wrong_type_is_named():
    with pytest.raises(gi.InputError, match="^path: "):
        gi.plot.animate(result_of_kind(kinds.RUN), None)
