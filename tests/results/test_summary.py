"""A result as JSON data."""

import json
import math

import pytest
import xarray as xr
from each_kind import kind_name, result_of_kind
from helpers import ALWAYS, disc, even, lit, run
from pytest import approx

import gridign as gi
from gridign.results import kinds
from gridign.results.summary import joint_summary


def with_warnings(kind, **texts_by_code):
    return result_of_kind(kind).assign_attrs(
        warnings="\n".join(texts_by_code.values()), warning_codes=" ".join(texts_by_code)
    )


def yard_of_flames(**release):
    """A disc of pi hectares over 0.2 flames a hectare."""
    return run(even(gi.Scattered("flames", mu_per_ha=0.2, **ALWAYS)), disc(), **release)


@pytest.mark.parametrize("kind", kinds.KINDS, ids=kind_name)
def test_a_summary_is_strict_json(kind):
    summary = gi.summary(result_of_kind(kind))
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary


def test_an_unknown_figure_is_none():
    assert gi.summary(yard_of_flames())["fatalities"] is None


def test_the_event_tree_shares_out_the_release_s_frequency():
    tree = gi.summary(yard_of_flames(immediate=0.25, frequency_per_year=1e-3))["event_tree"]
    p_safe = 0.75 * (1 - lit(0.2 * math.pi))  # not lit at once, and then eq. 7
    assert tree["immediate fire"] == approx({"p": 0.25, "per_year": 0.25e-3})
    assert tree["safe dispersal"] == approx({"p": p_safe, "per_year": 1e-3 * p_safe}, rel=1e-3)
    assert sum(outcome["per_year"] for outcome in tree.values()) == approx(1e-3)


def test_warnings_and_their_codes_are_parallel_lists():
    summary = gi.summary(with_warnings(kinds.RUN, small="it is small", late="it is late"))
    assert summary["warnings"] == ["it is small", "it is late"]
    assert summary["warning_codes"] == ["small", "late"]


def test_a_warning_that_two_results_share_is_listed_once():
    result = with_warnings(kinds.RUN, small="it is small")
    trials = with_warnings(kinds.CONVERGENCE, small="it is small", moves="it moves")
    joint = joint_summary(result, [trials])
    assert joint["warnings"] == ["it is small", "it moves"]
    assert joint["warning_codes"] == ["small", "moves"]
    assert not {"warnings", "warning_codes"} & set(joint["convergence"])


@pytest.mark.parametrize("given", ["result.nc", None, xr.DataArray(1.0), xr.Dataset()])
def test_anything_but_a_result_is_refused_by_name(given):
    with pytest.raises(gi.InputError, match="^result: "):
        gi.summary(given)
