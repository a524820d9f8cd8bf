"""The built-in criteria, and the lines of one's own."""

import numpy as np
import pytest
from helpers import study_file

import gridign as gi
from gridign.inputs.criteria import BUILT_IN

NAN = np.nan


def built_in(name):
    return next(each for criteria in BUILT_IN.values() for each in criteria if each.name == name)


@pytest.mark.parametrize(
    ("criterion", "expected"),
    [
        (built_in("Dutch guide value"), [NAN, 1e-3 / 10**2, 1e-3 / 50**2, 1e-3 / 100**2, 1e-3 / 1000**2]),
        (built_in("UK customary line"), [0.01, 0.01 / 10, 0.01 / 50, 0.01 / 100, 0.01 / 1000]),
        (built_in("UK R2P2 point"), [NAN, NAN, 2e-4, NAN, NAN]),
        (gi.Criterion("ends", fn=[(1, 1e-3), (100, 1e-5)]), [1e-3, 1e-4, 2e-5, 1e-5, NAN]),
        (gi.Criterion("bends", fn=[(1, 1e-3), (100, 1e-5)], slope=-2), [1e-3, 1e-4, 2e-5, 1e-5, 1e-7]),
    ],
    ids=lambda given: getattr(given, "name", ""),
)
def test_a_line_is_straight_on_logarithmic_axes_and_reaches_only_where_it_is_given(criterion, expected):
    found = criterion.frequency_at(np.array([1.0, 10, 50, 100, 1000]))
    assert found == pytest.approx(expected, rel=1e-12, abs=0, nan_ok=True)


def test_the_built_in_levels_of_individual_risk():
    levels = {
        country: [(each.people, each.individual_risk) for each in criteria if not each.fn]
        for country, criteria in BUILT_IN.items()
    }
    assert levels == {"uk": [("onsite", 1e-3), ("offsite", 1e-4), ("all", 1e-6)], "netherlands": [("offsite", 1e-6)]}


@pytest.mark.parametrize(
    ("criteria", "message"),
    [
        ('["netherland"]', "criteria: unknown set of criteria 'netherland'; did you mean netherlands"),
        ('["uk", "UK"]', "two criteria are named"),
        ('[{ name = "a" }]', r"criteria\['a'\]: give one of individual_risk, fn"),
        ('[{ name = "a", individual_risk = 1e-6, fn = [[1, 1e-3]] }]', "give only one of"),
        ('[{ name = "a", individual_risk = 1e-6, slope = -1 }]', "slope applies only with fn"),
        ('[{ name = "a", individual_risk = 1e6 }]', "individual_risk: should be less than or equal to 1"),
        ('[{ name = "a", individual_risk = 0 }]', "individual_risk: should be greater than"),
        ('[{ name = "a", fn = [[1e-4, 10]] }]', "fn.* should be greater than or equal to 1"),
        ('[{ name = "a", fn = [10, 1e-4] }]', "fn.* should be a list"),
        ('[{ name = "a", fn = [[10, 1e-4]], slope = 2 }]', "slope: should be less than or equal to 0"),
        ('[{ name = "a", fn = [[10, 1e-4], [5, 1e-5]] }]', "N should rise and F should not"),
        ('[{ name = "a", fn = [[10, 1e-4], [50, 1e-3]] }]', "N should rise and F should not"),
        ('[{ name = "a", individual_risk = 1e-6, people = "public" }]', "people: should be 'all'"),
    ],
)
def test_a_bad_criterion_is_refused_with_its_cause(here, criteria, message):
    with pytest.raises(gi.InputError, match=message):
        gi.load_study(study_file(more=f"[report]\ncriteria = {criteria}"))


def test_one_name_needs_no_list():
    assert gi.Report(criteria="uk").criteria == ("uk",)
