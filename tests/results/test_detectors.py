"""The warning for gas detectors that no cloud reaches."""

import numpy as np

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
