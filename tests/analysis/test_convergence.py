"""Finer cells and steps move a run little; another treatment of over-rich gas is another model."""

import pytest
from helpers import WEST, leak, plant_and_town

import gridign as gi


@pytest.fixture(scope="module")
def moved():
    return gi.converge(plant_and_town(), leak(gi.clouds.Box(20_000)), WEST).moved


@pytest.mark.parametrize("trial", ["half the cell", "half the step"])
def test_the_defaults_have_converged(moved, trial):
    assert moved.sel(trial=trial) < 0.005


def test_inert_over_rich_gas_moves_the_answer(moved):
    assert moved.sel(trial="over-rich gas inert") > 0.005
