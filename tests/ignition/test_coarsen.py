"""Timelines in fewer steps."""

import numpy as np
from pytest import approx

from gridign.ignition.coarsen import coarsened
from gridign.ignition.response import Timeline


def test_merged_steps_that_keep_their_times_give_the_hazard_at_any_time():
    # Like a jet's: a small jump while it grows in a tenth of a second, and then a steady rise.
    end_s = np.concatenate([np.linspace(0, 0.1, 300), np.linspace(0.3, 120, 300)])
    hazard = 0.03 * np.minimum(end_s / 0.1, 1) ** 2 + 0.01 * end_s
    ones = np.ones((len(end_s), 1))
    dH = np.diff(hazard, prepend=0)[None]
    coarse = coarsened(Timeline(dH=dH, is_instant=end_s == 0, at_start=ones, at_end=ones, end_s=end_s))
    assert len(coarse.end_s) < 150
    assert np.interp(end_s, coarse.end_s, np.cumsum(coarse.dH)) == approx(hazard, rel=2e-3, abs=3e-5)
