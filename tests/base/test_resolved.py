"""A key that gridign chooses unless it is given still reads as a number, and remembers which it was."""

import copy
import pickle
from dataclasses import replace

import pytest
import shapely
from helpers import disc, leak, study_file

import gridign as gi
from gridign.base.resolved import is_given
from gridign.results.plain import plain

PIPE = leak(disc(), route=shapely.LineString([(0, 0), (100, 0)]))
each_nominal = pytest.mark.parametrize(
    ("entry", "key", "number"),
    [(PIPE, "spacing_m", 50.0), (gi.Screening(), "directions", 36)],
    ids=["spacing", "winds"],
)


@each_nominal
def test_it_reads_as_a_plain_number(entry, key, number):
    assert getattr(entry, key) == number
    assert type(getattr(entry, key)) is type(number)


@each_nominal
@pytest.mark.parametrize("copied", [replace, copy.deepcopy, lambda entry: replace(pickle.loads(pickle.dumps(entry)))])
def test_a_copy_remembers_whether_it_was_given(entry, key, number, copied):
    assert not is_given(copied(entry), key)
    assert is_given(copied(replace(entry, **{key: number})), key)


@each_nominal
def test_given_differs_from_not_given(entry, key, number):
    given = replace(entry, **{key: number})
    assert given != entry
    assert given == replace(given)
    assert len({entry, replace(entry), given}) == 2


def test_a_variant_can_give_it(here):
    variant = '[[variant]]\nname = "exact"\nscreening.directions = 36\nrelease = [{ name = "leak", spacing_m = 50 }]'
    study = gi.load_study(study_file(more=variant))
    exact = study.variants["exact"]
    assert [is_given(each.screening, "directions") for each in (study, exact)] == [False, True]
    assert [each.releases[0].given_spacing_m for each in (study, exact)] == [None, 50]


@each_nominal
def test_the_recorded_inputs_have_it_only_if_it_was_given(entry, key, number):
    assert key not in plain(entry, {})
    assert plain(replace(entry, **{key: number}), {})[key] == number
