"""`gridign diff`: the screening of each variant beside the base case."""

import math

import pytest
from helpers import lit, study_file
from pytest import approx
from screening_cases import ONCE_A_YEAR

import gridign as gi

VARIANTS = """
[[variant]]
name = "more"
land_use.yard.control = "poor"

[[variant]]
name = "moved"
release = [{ name = "leak", x = 500 }]
"""

HAZARD = 0.2 * math.pi
"""Of the base case. Poor control doubles it, and moving the release over the same yard leaves it alone."""


@pytest.fixture
def variants(cli, here):
    return cli.json("diff", study_file(ONCE_A_YEAR, more=VARIANTS), "-o", "out")["variants"]


def test_a_rise_is_measured_and_flagged(variants):
    assert variants["more"]["change_in_fires_per_year"] == approx(lit(2 * HAZARD) - lit(HAZARD), rel=2e-3)
    assert "fires_per_year" in variants["more"]["rises"]


def test_a_moved_release_moves_the_risk_and_is_not_flagged(variants):
    at_the_new_place = gi.load_result("out/diff.nc").individual_risk.sel(x=501, y=1)
    assert at_the_new_place.sel(variant=["base", "more", "moved"]).values == approx([0, 0, lit(HAZARD)], rel=1e-3)
    assert not variants["moved"]["rises"]
