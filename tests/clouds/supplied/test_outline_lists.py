"""Outlines that are given as lists."""

import numpy as np
import pandas as pd
import pytest
import shapely
from helpers import run
from pytest import approx
from sample_clouds import flame_at

import gridign as gi
from gridign.clouds import Outlines

SHORT = shapely.box(0, -20, 20, 20)
LONG = shapely.box(0, -20, 120, 20)


@pytest.mark.parametrize(
    "cloud",
    [
        Outlines([SHORT, LONG], time_s=[0, 50]),
        Outlines(pd.Series([LONG, SHORT]), time_s=np.array([50, 0])),
        Outlines([(0, SHORT), (50, LONG)]),
        Outlines(zip(np.array([0, 50]), [SHORT, LONG], strict=True)),
    ],
    ids=["lists", "columns", "pairs", "zip"],
)
def test_the_front_moves_from_one_outline_to_the_next(cloud):
    assert run(flame_at(x=70, y=0), cloud).mean_time_s == approx(25, rel=0.01)


@pytest.mark.parametrize(
    ("outlines", "time_s", "said"),
    [
        ([SHORT, LONG], None, "a time for each of the 2"),
        ([SHORT, LONG], [0, 1, 2], "a time for each of the 2"),
        ([SHORT, LONG], [5, 5], "2 outlines have time_s = 5"),
        ([(5, SHORT), (5, LONG)], None, "2 outlines have time_s = 5"),
        ([(SHORT, 0), (LONG, 5)], None, "pairs of a time and a polygon"),
        ({0: SHORT, 5: LONG}, [0, 5], "their own times"),
    ],
)
def test_each_outline_needs_a_time_of_its_own(outlines, time_s, said):
    with pytest.raises(gi.InputError, match=said):
        Outlines(outlines, time_s=time_s)
