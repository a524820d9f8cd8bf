"""The methods that go by the release rate."""

import pytest
from pytest import approx

import gridign as gi
from gridign import published


def test_cox_takes_an_array():
    assert published.cox([0.1, 1]) == approx([0.017 * 0.1**0.74, 0.017])


def test_cox_warns_at_the_caller_s_line_if_any_rate_is_outside_its_range():
    with pytest.warns(gi.ModelWarning, match="extrapolated") as raised:
        published.cox([0.1, 1])
    (warning,) = raised
    assert warning.message.code == "method-extrapolated"
    assert warning.filename == __file__
