"""The best estimates of uncertain densities, and the forms in which they may be given."""

import pytest

import gridign as gi


def test_the_median_of_a_range_is_its_geometric_mean():
    assert gi.Range(1, 100).best == 10


def test_the_median_of_a_range_from_zero_is_its_middle():
    assert gi.Range(0, 100).best == 50


def test_a_stated_value_is_the_best_estimate():
    assert gi.Range(1, 100, value=3).best == 3


@pytest.mark.parametrize("keys", [{"low": 2, "high": 1}, {"low": 1, "high": 2, "value": 3}])
def test_a_range_out_of_order_is_refused(keys):
    with pytest.raises(gi.InputError, match="low should be under high"):
        gi.Range(**keys)


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ((1, 2), gi.Range(1, 2)),
        ({"low": 1, "high": 2}, gi.Range(1, 2)),
        ({"median": 1, "factor": 2}, gi.Lognormal(1, 2)),
    ],
)
def test_a_density_may_be_a_pair_or_a_table(given, kept):
    assert gi.Scattered("boilers", mu_per_ha=given, type="boiler").mu_per_ha == kept
