"""Frames that are too far apart for the cloud's speed, and how wrong those are that pass."""

import re

import numpy as np
import pytest
from helpers import field
from pytest import approx
from sample_clouds import PROPANE_LFL, codes_of, propane_in

from gridign.clouds import Field

RADIUS_M = 50
SPEED_M_S = 5
AXES = {"x": np.arange(-70, 571, 2), "y": np.arange(-70, 71, 2)}
FEWEST_FRAMES = 23
"""Of a puff that drifts for 100 s, and so moves by 0.45 of its radius from one to the next."""


def puff(frames, peak=3, **axes):
    """Gaussian, with `peak` times the LFL at its middle and the LFL at its radius."""

    def fraction(t, x, y):
        return PROPANE_LFL * peak ** (1 - ((x - SPEED_M_S * t) ** 2 + y**2) / RADIUS_M**2)

    return track_of(fraction, frames, **axes)


def track_of(fraction, frames, **axes):
    return Field(field(fraction, np.linspace(0, 100, frames), **(AXES | axes)), rich="flammable").track(propane_in())


def warning_of(track):
    return "".join(caution.text for caution in track.cautions if caution.code == "frames-apart")


def test_frames_that_do_not_overlap_get_a_warning():
    assert "do not overlap (2 times)" in warning_of(puff(3))


def test_frames_that_overlap_too_little_get_a_warning():
    assert "too far apart" in warning_of(puff(FEWEST_FRAMES - 2))


@pytest.mark.parametrize("peak", [1.05, 3, 10])
def test_the_fewest_frames_that_pass_expose_the_ground_to_five_per_cent(peak):
    track = puff(FEWEST_FRAMES, peak)
    gap_m = SPEED_M_S * 100 / (FEWEST_FRAMES - 1)
    x, y = np.meshgrid(np.linspace(200, 200 + gap_m, 20, endpoint=False), np.arange(0.125, RADIUS_M, 0.25))
    inside = track.exposure(x.ravel(), y.ravel()).inside

    assert not warning_of(track)
    mean_chord_m = np.pi / 2 * RADIUS_M
    assert (inside.end - inside.start).sum() / x.size == approx(mean_chord_m / SPEED_M_S, rel=0.05)
    assert len(np.unique(inside.point)) / x.size == approx(1, rel=0.02)


@pytest.mark.parametrize("frames", [2, 4, 7, 11, 20])
def test_the_frames_that_are_asked_for_are_enough_and_not_twice_too_many(frames):
    more = int(re.search(r"about (\d+) more", warning_of(puff(frames)))[1])
    assert not warning_of(puff(frames + more))
    assert frames + more < 2 * FEWEST_FRAMES


def test_a_cloud_that_only_grows_gets_no_warning():
    track = track_of(lambda t, x, y: 0.05 * (np.hypot(x, y) < 5 + t / 2), 3)
    assert "frames-apart" not in codes_of(track)


def test_coarse_nodes_are_not_blamed_on_the_frames():
    assert not warning_of(puff(200, x=np.arange(-80, 601, 40), y=[-60, 0, 60]))
