"""Gas above the upper flammable limit."""

import pytest
from helpers import PUMP, disc, field, q, run, surveyed
from pytest import approx

import gridign as gi

ONE_PUMP = surveyed(gi.Surveyed("pump", x=0, y=0, **PUMP))
HALF_PROPANE = field(lambda t, x, y: 0.5, [0, 300], [-99, 99], [-99, 99])


@pytest.mark.parametrize(
    "cloud",
    [
        pytest.param(gi.clouds.Field(HALF_PROPANE), id="field"),
        pytest.param(disc(concentration=0.5, rich="inert"), id="outline"),
    ],
)
def test_first_contact_counts_but_the_clock_stands(cloud):
    assert run(ONE_PUMP, cloud).p_delayed == approx(PUMP["a"] * PUMP["p"])


def test_the_clock_runs_if_over_rich_gas_is_taken_as_flammable():
    cloud = gi.clouds.Field(HALF_PROPANE, rich="flammable")
    assert run(ONE_PUMP, cloud).p_delayed == approx(1 - q(300, **PUMP))
