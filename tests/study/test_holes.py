"""A list of holes stands for one release for each."""

import dataclasses
import tomllib
from pathlib import Path

import jsonschema
import pytest
from study_text import load, refused

from gridign.study.file import schema

pytestmark = pytest.mark.usefixtures("here")

SUPPLIED = 'cloud = { file = "cloud.csv" }'
THREE = "leak = { hole_mm = [2.5, 25, 100], duration_s = 600 }\nfrequency_per_year = [1e-3, 1e-4, 1e-5]"


def with_holes(keys=THREE, variant=None):
    more = f'[[variant]]\nname = "changed"\nrelease = [{variant}]' if variant else ""
    study = load((SUPPLIED, f'phase = "liquid"\n{keys}'), more=more)
    return study.variants["changed"] if variant else study


def described(study):
    return [(each.name, each.leak.hole_mm, each.frequency_per_year) for each in study.releases]


def test_each_hole_is_a_release_with_its_own_frequency():
    assert described(with_holes()) == [("leak 2.5 mm", 2.5, 1e-3), ("leak 25 mm", 25, 1e-4), ("leak 100 mm", 100, 1e-5)]


def test_each_equals_the_release_written_by_hand():
    written = with_holes("leak = { hole_mm = 25, duration_s = 600 }\nfrequency_per_year = 1e-4").releases[0]
    assert dataclasses.replace(with_holes().releases[1], name="leak") == written


def test_any_other_key_may_have_a_value_for_each_hole():
    study = with_holes('leak = { hole_mm = [5, 50], direction = ["up", 90] }\nimmediate = [0.02, 0.09]')
    assert [(each.leak.direction, each.immediate) for each in study.releases] == [("up", 0.02), (90, 0.09)]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ("leak = { hole_mm = [5, 50] }\nfrequency_per_year = 1e-4", "a frequency for each of the 2 holes"),
        ("leak = { hole_mm = [5, 50] }\nfrequency_per_year = [1e-4]", "frequency_per_year: has 1 values"),
        ("leak = { hole_mm = [5, 50], duration_s = [1, 2, 3] }", "leak.duration_s: has 3 values"),
        ("leak = { hole_mm = 5 }\nfrequency_per_year = [1e-4, 1e-5]", "frequency_per_year"),
        ("leak = { hole_mm = [] }", "hole_mm: the list has no hole"),
        ('leak = { hole_mm = [5, "large"] }', "hole_mm"),
        ("leak = { hole_mm = [5, 5] }", "leak 5 mm"),
        ("leak = { hole_mm = [5, 200], pipe_mm = 100 }", "leak 200 mm.*wider than its pipe"),
    ],
)
def test_a_list_that_could_be_misread_is_refused(keys, said):
    with refused(said):
        with_holes(keys)


def test_a_variant_changes_every_hole_by_the_name_of_the_list():
    assert [each.x for each in with_holes(variant='{ name = "leak", x = 30 }').releases] == [30, 30, 30]


def test_a_variant_changes_one_hole_by_its_own_name():
    changed = with_holes(
        variant='{ name = "leak 25 mm", frequency_per_year = 1 }, { name = "leak 100 mm", remove = true }'
    )
    assert described(changed) == [("leak 2.5 mm", 2.5, 1e-3), ("leak 25 mm", 25, 1)]


def test_the_schema_takes_a_list_of_holes():
    with_holes()
    jsonschema.validate(tomllib.loads(Path("study.toml").read_text()), schema())
