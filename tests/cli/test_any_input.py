"""`sweep --input`, and `uncertainty` on a study's table of uncertain inputs."""

import math

import pandas as pd
import pytest
from helpers import lit, study_file
from pytest import approx

import gridign as gi
from gridign.cli.value_lists import values_by_name

UNCERTAIN = """
[uncertainty]
tied = [["flames.mu_per_ha", "release.immediate"]]
inputs.flames.mu_per_ha = { distribution = "uniform", scale = 0.4 }
inputs."release.immediate" = [0, 0.2]
"""


def test_sweep_writes_a_row_for_each_point(cli, here):
    inputs = ("--input", "yard/flames.mu_per_ha=0.01:1:3:log", "--input", "release.immediate=0,0.5")
    cli("sweep", study_file(), *inputs, "-o", "out")
    rows = pd.read_csv("out/vary.csv")
    expected = [(1 - immediate) * lit(mu * math.pi) for mu in (0.01, 0.1, 1) for immediate in (0, 0.5)]
    assert rows.p_delayed.tolist() == approx(expected, rel=2e-3)
    assert rows["release.immediate"].tolist() == [0, 0.5] * 3
    assert "study" in gi.load_result("out/vary.nc").attrs


def test_uncertainty_writes_each_sample_beside_its_figures(cli, here):
    cli("uncertainty", study_file(more=UNCERTAIN), "--samples", "8", "--workers", "1", "-o", "out")
    rows = pd.read_csv("out/uncertainty_samples.csv")
    expected = [(1 - mu / 2) * lit(mu * math.pi) for mu in rows["flames.mu_per_ha"]]
    assert len(rows) == 8
    assert rows.p_delayed.tolist() == approx(expected, rel=2e-3)


def test_lists_and_runs_of_values():
    found = values_by_name(["a.x=0:0.3:4", "a.y = 1e3, inf", "a.z=D,F"])
    assert found == {"a.x": [0, 0.1, 0.2, 0.3], "a.y": [1000, math.inf], "a.z": ["D", "F"]}


@pytest.mark.parametrize(
    "option", ["a.x", "a.x=", "a.x=1:2", "a.x=0:1:3:log", "a.x=0:1:2.5", "a.x=0:inf:3", "a.x=1:2:3:ln"]
)
def test_bad_values_are_refused(option):
    with pytest.raises(gi.InputError, match="--input a.x"):
        values_by_name([option])
