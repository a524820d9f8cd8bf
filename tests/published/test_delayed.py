"""Pesce et al.'s split of a total, against their worked values."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

from gridign import published


class Row(NamedTuple):
    """One leak of their Table 8, with the C_R of the sources that its cloud reaches."""

    pressure_barg: float
    c_r: float
    overall: float
    immediate: float
    delayed: float


TABLE_8 = {
    "A1, 25 mm": Row(pressure_barg=1.5, c_r=0.05, overall=0.008, immediate=0.00762, delayed=0.00038),
    "B1, 25 mm": Row(pressure_barg=1.5, c_r=0.05, overall=0.001, immediate=0.00095, delayed=0.0000475),
    "B2, 25 mm": Row(pressure_barg=30, c_r=0.05, overall=0.008, immediate=0.00764, delayed=0.00036),
    "B3, 25 mm": Row(pressure_barg=55, c_r=0.05, overall=0.017, immediate=0.01632, delayed=0.00068),
    "C1, 25 mm": Row(pressure_barg=1.5, c_r=0.05, overall=0.001, immediate=0.00095, delayed=0.0000475),
    "C2, 25 mm": Row(pressure_barg=30, c_r=0.05, overall=0.008, immediate=0.00764, delayed=0.00036),
    "C3, 25 mm": Row(pressure_barg=55, c_r=0.05, overall=0.017, immediate=0.01632, delayed=0.00068),
    "A1, 100 mm": Row(pressure_barg=1.5, c_r=0.05, overall=0.08, immediate=0.0762, delayed=0.0038),
    "B1, 100 mm": Row(pressure_barg=1.5, c_r=0.05, overall=0.01, immediate=0.0095, delayed=0.000475),
    "B2, 100 mm": Row(pressure_barg=30, c_r=0.6, overall=0.08, immediate=0.0368, delayed=0.0432),
    "B3, 100 mm": Row(pressure_barg=55, c_r=0.6, overall=0.129, immediate=0.0671, delayed=0.06192),
    "C1, 100 mm": Row(pressure_barg=1.5, c_r=0.05, overall=0.01, immediate=0.0095, delayed=0.000475),
    "C2, 100 mm": Row(pressure_barg=30, c_r=1, overall=0.08, immediate=0.0080, delayed=0.072),
    "C3, 100 mm": Row(pressure_barg=55, c_r=1, overall=0.129, immediate=0.0258, delayed=0.1032),
}


@pytest.mark.parametrize("leak", TABLE_8)
def test_pesce_gives_their_table_8(leak):
    row = TABLE_8[leak]
    split = published.pesce(
        row.overall, "IIA", temperature_c=100, autoignition_c=537, pressure_barg=row.pressure_barg, c_r=row.c_r
    )
    assert split == approx((row.overall, row.immediate, row.delayed), rel=3e-3)


def test_pesce_puts_a_value_on_an_edge_in_the_outer_band():
    split = published.pesce(
        overall=1,
        group="IIB",
        temperature_c=[473, 474, 527, 473, 473],
        autoignition_c=500,
        pressure_barg=[2, 2, 2, 2.1, 50],
        strength="strong",
    )
    c_r = 0.75 * 0.25  # a strong source for group IIB (Table 4), in the default quadrant
    least_immediate = np.array([0.1, 0.7, 1, 0.2, 0.3])  # Tables 2 and 3
    assert split.p_delayed == approx(c_r * (1 - least_immediate))


def test_pesce_gives_a_total_for_each_entry_of_an_array():
    split = published.pesce(0.1, "IIA", temperature_c=20, autoignition_c=537, pressure_barg=[1, 30], c_r=0.5)
    assert split.p.tolist() == [0.1, 0.1]
