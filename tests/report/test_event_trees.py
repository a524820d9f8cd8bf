"""The event tree that is drawn for each release."""

import math

import pytest
from helpers import SITES, WEST, disc, leak, lit, use

import gridign as gi
from gridign.report.table import shown
from gridign.report.tree_drawing import drawn
from gridign.results.event_trees import trees_of_run, trees_of_screening

P_IF_NOT_AT_ONCE = lit(0.2 * math.pi)  # 0.2 flames a hectare, under pi hectares
P_EXPLODES = 0.1  # on open ground


def site():
    return gi.Site(background=use(mu=0.2), cell_m=2)


def texts(tree):
    return [label.text for label in drawn(tree).labels]


def outcomes(forks):
    return [ending for fork in forks for ending in (outcomes(fork.then) if fork.then else [fork])]


@pytest.fixture(params=["run", "screening"])
def tree(request):
    release = leak(disc(), immediate=0.25, frequency_per_year=1e-3)
    if request.param == "run":
        (tree,) = trees_of_run(gi.simulate(site(), release, WEST))
    else:
        (tree,) = trees_of_screening(gi.screen(site(), [release], [WEST], workers=1))
    return tree


def test_each_outcome_is_the_product_of_its_branches(tree):
    p_delayed = 0.75 * P_IF_NOT_AT_ONCE
    assert {fork.outcome: fork.p for fork in outcomes(tree.forks)} == pytest.approx(
        {
            "Immediate fire": 0.25,
            "Explosion": p_delayed * P_EXPLODES,
            "Flash fire": p_delayed * (1 - P_EXPLODES),
            "Safe dispersal": 0.75 - p_delayed,
        },
        rel=2e-3,
    )


def test_a_branch_is_labelled_given_those_before_it(tree):
    on_branches = [float(text.removeprefix("yes ")) for text in texts(tree) if text.startswith("yes ")]
    assert sorted(on_branches) == pytest.approx([P_EXPLODES, 0.25, P_IF_NOT_AT_ONCE], rel=3e-3)


def test_an_outcome_has_its_frequency(tree):
    assert shown(0.25 * 1e-3) in texts(tree)


def test_with_no_frequency_there_is_no_column_for_it():
    (tree,) = trees_of_run(gi.simulate(site(), leak(disc()), WEST))
    assert "A year" not in texts(tree)


def test_a_branch_that_is_never_reached_has_no_probability():
    (tree,) = trees_of_run(gi.simulate(site(), leak(disc(), immediate=1), WEST))
    assert texts(tree).count("yes –") == 2


def test_a_shutdown_is_a_question_of_its_own():
    (tree,) = trees_of_run(gi.load_study(SITES / "compressor-station/study.toml").run())
    assert "no 0.0500" in texts(tree)  # the study's fails_on_demand
    assert sum(fork.p for fork in outcomes(tree.forks)) == pytest.approx(1)
