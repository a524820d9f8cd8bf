"""The kernels of a tabled cloud, against sums that are taken visit by visit."""

import numpy as np
import pytest
from pytest import approx

from gridign.kernels import tabled_fires, tabled_hazard, tabled_samples
from gridign.kernels.records import Samples, TabledVisits
from gridign.kernels.steps import marks_of

STEPS = 4
STEP_S = 2.0
AMOUNT = np.array([2.0, 3.0, 5.0])
CHANNEL = np.array([0, 1, 0], np.int32)
SAMPLES = Samples(
    x=np.array([1.0, 2.0, 3.0]),
    y=np.array([0.0, 1.0, 0.0]),
    channel=CHANNEL,
    amount=AMOUNT,
    area_m2=AMOUNT,
    cell=np.arange(3),
    square=np.arange(3, dtype=np.int32),
)
VISITS = TabledVisits(
    first=np.array([0, 3, 3, 5]),
    sample=np.array([0, 0, 1, 1, 2], np.int32),
    enters=np.array([0.25, 2.5, 1.0, 0.0, 3.1]),
    leaves=np.array([1.5, 3.75, 4.0, 2.2, 3.6]),
)
"""Three sweeps. In the first, one sample is visited twice and one to the end. The second meets nothing."""
SWEEP_OF_VISIT = [0, 0, 0, 2, 2]


def marks_in_cloud(until):
    """As [sweep, sample]: how many steps each has spent in the cloud by a mark."""
    spent = np.zeros((3, 3))
    np.add.at(spent, (SWEEP_OF_VISIT, VISITS.sample), np.clip(until, VISITS.enters, VISITS.leaves) - VISITS.enters)
    return spent


@pytest.mark.parametrize("k", [0.01, tabled_hazard.LONGEST_STEP / STEP_S])
def test_the_hazard_is_a_jump_on_contact_and_then_the_integral_of_the_decay(k):
    on_contact, per_s = 0.3, 0.07
    rows = tabled_hazard.Rows(np.arange(3), np.arange(2), np.full(2, k), np.full(2, on_contact), np.full(2, per_s))
    decay = tabled_hazard.Decay(
        end_s=STEP_S * np.arange(1, STEPS + 1),
        length_s=np.full(STEPS, STEP_S),
        psi_of_step=np.full((STEPS, 2), -np.expm1(-k * STEP_S) / k),
        spacing_s=STEP_S,
        left=np.exp(-np.outer(STEP_S * np.arange(STEPS + 2), [k, k])),
    )
    dH = np.zeros((3, STEPS, 2))
    tabled_hazard.add_hazard(VISITS, SAMPLES, rows, decay, dH)
    for step in range(STEPS):
        tau_s = STEP_S * marks_in_cloud(step + 1)
        by_sample = AMOUNT * (on_contact * (tau_s > 0) - per_s * np.expm1(-k * tau_s) / k)
        assert dH[:, : step + 1].sum(axis=1) == approx(by_sample @ np.eye(2)[CHANNEL], rel=1e-4)


def test_the_mean_in_the_cloud_is_by_the_share_of_each_slice_that_a_sample_is_covered():
    per_unit = np.array([[1.0], [10.0]])
    means = tabled_fires.mean_by_slice(VISITS, SAMPLES, per_unit, np.zeros((3, STEPS)), slices=2)
    spent = np.array([marks_in_cloud(mark) for mark in np.arange(2 * STEPS + 1) / 2])
    expected = 2 * np.diff(spent, axis=0) @ (AMOUNT * per_unit[CHANNEL, 0])
    assert means.reshape(3, -1) == approx(expected.T)


def test_a_sample_burns_with_the_chance_of_ignition_while_it_is_covered():
    """With a tilt of 1, the share of a step's ignitions that have come is the square of the share of the step."""

    def p_by(mark):
        return 0.1 * (np.floor(mark) + (mark % 1) ** 2)

    burnt = np.zeros(3)
    tabled_fires.add_burnt(VISITS, np.full((3, STEPS), 0.1), np.ones((3, STEPS)), AMOUNT, np.arange(3), burnt)
    assert burnt == approx(AMOUNT * np.bincount(VISITS.sample, p_by(VISITS.leaves) - p_by(VISITS.enters)))


def test_a_sample_that_is_visited_twice_is_touched_once():
    count, amount = np.zeros((2, 3, 2))
    tabled_fires.tally_touched(VISITS, SAMPLES, np.array([4.0, 4.0, 3.0]), count, amount)
    assert count.tolist() == [[1, 1], [0, 0], [0, 1]]
    assert amount.tolist() == [[2, 3], [0, 0], [0, 3]]


def test_a_sweep_lays_its_runs_in_the_track_s_frame_without_the_squares_that_it_cuts():
    runs = tabled_samples.Runs(np.array([[0, 2]]), np.array([[2, 3]]))
    totals, most = np.zeros((2, 1, 2))
    tabled_samples.tally_runs(runs, SAMPLES, totals, most)
    assert (totals.tolist(), most.tolist()) == ([[7, 3]], [[5, 3]])

    cuts = tabled_samples.Cuts(np.empty(2, np.int64), *np.empty((2, 3), np.int32))
    tabled_samples.list_cuts(runs, SAMPLES, np.array([[0.0, 3.0]]), 2.0, 64, cuts)
    assert (cuts.first.tolist(), cuts.square[0], cuts.along_a_side[0]) == ([0, 1], 1, 3)  # 9 points are wanted

    laid = tabled_samples.Laid(np.empty(2, np.int64), np.empty(3, np.int32), np.empty(3), np.empty(3))
    quarter_turn = np.array([[[0.0, 1.0, 10.0], [-1.0, 0.0, 0.0]]])
    tabled_samples.lay(runs, SAMPLES, cuts, quarter_turn, laid, most)
    assert [column[:2].tolist() for column in laid] == [[0, 2], [0, 2], [10, 10], [-1, -3]]


def test_a_mark_is_the_step_and_the_share_of_it_and_a_visit_holds_an_instant_only_if_it_lasts_to_its_end():
    times = np.array([0.0, 4.0, 4.001, 6.001])
    per_s = np.array([0.0, 1 / 4, 0.0, 1 / 2])
    enters, leaves = marks_of(np.array([1.0, 4.0005, 2.0, 5.001]), np.array([3.0, 4.001, 4.0005, 6.001]), times, per_s)
    assert enters == approx([1.25, 2, 1.5, 3.5])
    assert leaves == approx([1.75, 3, 2, 4])
