"""The axes and units of a concentration field."""

import numpy as np
import pytest
from helpers import field
from pytest import approx

from gridign.io.field_units import measure_of
from gridign.io.fields import FieldReader


def slope(x=(0, 1, 2)):
    """A field whose value is its x."""
    return field(lambda t, x, y: x, t=[0, 1], x=x, y=[0, 1])


@pytest.mark.parametrize(
    ("units", "description", "kind", "factor"),
    [
        ("1", "concentration", "volume", 1),
        ("ppm", "concentration", "volume", 1e-6),
        ("kg kg-1", "concentration", "mass", 1),
        ("µg m^-3", "concentration", "density", 1e-9),
        ("1", "mass_fraction_of_methane_in_air", "mass", 1),
        ("%", "percent of the LEL", "lfl", 0.01),
    ],
)
def test_a_concentration_s_measure_comes_from_its_units_and_names(units, description, kind, factor):
    assert measure_of(units, description) == (kind, factor)


def test_a_falling_axis_is_turned_round_with_its_values():
    reader = FieldReader(slope(x=(2, 1, 0)))
    first_frame = next(reader.frames(level=0))
    assert reader.x.tolist() == [0, 1, 2]
    assert first_frame.tolist() == [[0, 1, 2], [0, 1, 2]]


def test_an_axis_in_feet_is_read_in_metres():
    array = slope()
    array.x.attrs["units"] = "ft"
    assert FieldReader(array).x == approx(0.3048 * np.array([0, 1, 2]))


def test_an_axis_with_no_units_gets_a_caution():
    array = slope()
    del array.x.attrs["units"]
    assert [caution.code for caution in FieldReader(array).cautions] == ["axis-units-assumed"]
