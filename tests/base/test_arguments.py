"""Public functions name an argument of the wrong type, and take NumPy's numbers for Python's."""

import inspect
from dataclasses import replace

import numpy as np
import pytest
from helpers import WEST, disc, leak, use

import gridign as gi

SITE = gi.Site(background=use(mu=0.1), cell_m=20)
LEAK = leak(disc())
FUNCTIONS = [
    member
    for module in (gi, gi.plot, gi.published)
    for member in (getattr(module, name) for name in module.__all__)
    if inspect.isfunction(member)
]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: gi.simulate(LEAK, SITE, WEST), "site: should be of type Site, not of type Release"),
        (lambda: gi.simulate(SITE, LEAK, "D5"), "weather: should be of type Weather, not 'D5'"),
        (lambda: gi.simulate(SITE, LEAK, WEST, steps=2.5), "steps: should be a whole number, not 2.5"),
        (lambda: gi.simulate(SITE, LEAK, WEST, steps=True), "steps: should be a whole number"),
        (lambda: gi.simulate(SITE, LEAK, WEST, steps=0), "steps: should be from 1 to 1,000,000, not 0"),
        (lambda: gi.screen(SITE, LEAK, [WEST]), "releases: should be a list of Release"),
        (
            lambda: gi.screen(SITE, [LEAK], [WEST, "F2"]),
            "weathers: should be a list of Weather, not a list of Weather and str",
        ),
        (lambda: gi.screen(SITE, [LEAK], [WEST], 36), "screening: should be of type Screening or None, not 36"),
        (lambda: gi.screen(SITE, [LEAK], [WEST], client="here"), "client: should be a distributed.Client"),
        (lambda: gi.screen(SITE, [LEAK], [WEST], cache=True), "cache: should be text or a path or None, not True"),
        (lambda: gi.load_study(1), "path: should be text or a path, not 1"),
        (lambda: gi.risk_curve("result.nc"), "result: should be of type Dataset"),
        (lambda: gi.Study(SITE, [LEAK], [WEST]).run(LEAK), "release: should be text or None"),
    ],
)
def test_a_wrong_argument_is_named(call, said):
    with pytest.raises(gi.InputError, match=said):
        call()


TAKING_ARGUMENTS = [function for function in FUNCTIONS if inspect.signature(function).parameters]


@pytest.mark.parametrize("function", TAKING_ARGUMENTS, ids=lambda each: f"{each.__module__}.{each.__name__}")
def test_no_public_function_fails_obscurely_on_arguments_that_are_all_wrong(function):
    names = list(inspect.signature(function).parameters)
    with pytest.raises(gi.InputError, match="|".join(names)):
        function(**dict.fromkeys(names, object()))


def test_numpy_numbers_pass_for_python_s():
    with_numpy = gi.simulate(SITE, LEAK, WEST, steps=np.int64(50), outlines=np.array(3, np.uint8))
    assert with_numpy.identical(gi.simulate(SITE, LEAK, WEST, steps=50, outlines=3))


def test_a_number_may_be_picked_from_a_result():
    study = gi.Study(SITE, [LEAK], [gi.Weather("D", 5)], screening=gi.Screening(directions=4))
    assert study.run(from_deg=study.screen().direction[1]).attrs["from_deg"] == 90


@pytest.mark.parametrize("option", [{"cache": False}, {"progress": False}, {"keep_hazard": None}], ids=str)
def test_false_and_none_both_switch_an_option_off(option):
    assert gi.screen(SITE, [LEAK], [WEST], **option).identical(gi.screen(SITE, [LEAK], [WEST]))


@pytest.mark.parametrize("name", [1, np.int64(1)])
def test_a_whole_number_passes_for_a_name(name):
    study = gi.Study(SITE, [LEAK, replace(LEAK, name="1")], [WEST])
    assert study.run(name).attrs["release"] == "1"


def test_a_signature_shows_only_names_and_defaults():
    assert str(inspect.signature(gi.risk_curve)) == "(result, vary=None, scales=None)"
