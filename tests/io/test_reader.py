"""A feature's attribute as its class, however the file stores or spells it."""

import pytest
import shapely
from helpers import geojson, hazard_of, warned
from map_files import BUILT_UP_PER_HA, by_use, run_in_metres
from pytest import approx

import gridign as gi

SQUARE_HA = 0.25
WORKS_AT_121 = {"121": "works", "*": "skip"}


def square(west):
    return shapely.box(west, 0, west + 50, 50)


@pytest.fixture
def codes(here):
    """Four squares in a row. The first two are of one class, stored in two ways."""
    values = {0: 121, 50: 121.0, 100: None, 150: 523}
    return geojson("a.geojson", *((square(west), {"use": value}) for west, value in values.items()))


@pytest.fixture
def cover(here):
    """A map that clears half of the first square, and has a class to skip over the second."""
    cleared = (shapely.box(-99, -99, 25, 99), {"use": " NONE "})
    shed = (shapely.box(50, 0, 99, 99), {"use": "shed"})
    return by_use(geojson("b.geojson", cleared, shed), classes={"shed": "skip"})


def test_a_later_map_covers_an_earlier_one_except_where_it_skips(codes, cover):
    result = run_in_metres(by_use(codes, classes=WORKS_AT_121), cover)
    assert hazard_of(result) == approx(1.5 * SQUARE_HA)


def test_an_earlier_map_covers_nothing_of_a_later_one(codes, cover):
    result = run_in_metres(cover, by_use(codes, classes=WORKS_AT_121))
    assert hazard_of(result) == approx(2 * SQUARE_HA)


def test_classes_with_no_land_use_are_listed(codes):
    with pytest.raises(gi.InputError, match=r"a.geojson: no land use for \(empty\), 523"):
        run_in_metres(by_use(codes, classes={"121": "works"}))


def test_a_ready_table_matches_a_code_stored_as_a_float(codes):
    result = run_in_metres(by_use(codes, classes="corine", overrides={"*": "skip"}))
    assert hazard_of(result) == approx(2 * SQUARE_HA * BUILT_UP_PER_HA)


@pytest.fixture
def cafe(here):
    """One square, whose class has a combining accent and a no-break space."""
    return geojson("a.geojson", (square(0), {"use": "Cafe\u0301\xa0 yard"}))


def test_a_class_matches_whatever_its_accents_and_spaces(cafe):
    result = run_in_metres(by_use(cafe, classes={"café yard": "works", "*": "skip"}))
    assert hazard_of(result) == approx(SQUARE_HA)


def test_a_map_that_is_all_skipped_gets_a_warning(cafe):
    result = run_in_metres(by_use(cafe, classes={"*": "skip"}))
    assert warned(result, "gives no land use within the cloud's reach")
