"""The warning for gas detectors that no cloud reaches."""

import numpy as np
from helpers import WEST, drifting, has_caution, leak, run, surveyed, warned

import gridign as gi
from gridign.results.detectors import on_unreached_detectors

THREE = np.array([(0.0, 0.0), (500.0, 0.0), (0.0, 500.0)])


def test_detectors_that_are_all_reached_get_no_warning():
    assert on_unreached_detectors(THREE, np.ones(3, bool)) == []


def test_a_site_without_detectors_gets_no_warning():
    assert on_unreached_detectors(np.empty((0, 2)), np.empty(0, bool)) == []


def test_those_out_of_reach_are_counted_from_one():
    (caution,) = on_unreached_detectors(THREE, np.array([True, False, False]))
    assert caution.code == "detector-out-of-reach"
    assert "detectors 2, 3 of 3" in caution.text


def test_with_none_in_reach_nothing_is_shut_down():
    (caution,) = on_unreached_detectors(THREE, np.zeros(3, bool))
    assert "no source is ever shut down" in caution.text


def with_detectors_at(*xs):
    return surveyed(isolation=gi.Isolation([gi.Place(x=x, y=0) for x in xs], 0.1))


def test_a_run_names_a_detector_that_is_past_the_clouds_reach():
    assert warned(run(with_detectors_at(100, 600), drifting()), "detector 2 of 2")


def test_a_detector_upwind_is_not_taken_as_misplaced():
    assert not has_caution(run(with_detectors_at(100, -300), drifting()), "detector-out-of-reach")


def test_a_screening_says_when_its_winds_reach_no_detector():
    result = gi.screen(with_detectors_at(-300), [leak(drifting(), frequency_per_year=1)], [WEST], workers=1)
    assert warned(result, "no source is ever shut down")
