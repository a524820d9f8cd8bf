"""Whatever is in a study or a table, the outcome is a result or an error that names the file."""

import contextlib
import os

import pytest
from helpers import CLOUD, STUDY, write
from hypothesis import given, settings
from hypothesis import strategies as st

import gridign as gi

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "400"))

# The standard study on a coarse grid, with its source written a key to a line so that each can be edited.
INLINE_SOURCE = 'source = [{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }]'
SOURCE_BY_LINES = '[[land_use.yard.source]]\nname = "s"\nmu_per_ha = 1\np = 0.5\na = 0.5\nlambda_per_min = 1'
COARSE_STUDY = STUDY.replace("cell_m = 2", "cell_m = 20").replace(INLINE_SOURCE, SOURCE_BY_LINES).strip()
LINES = COARSE_STUDY.split("\n")

NUMBERS = ["-1", "0", "7", "1e-300", "1e300", "1e9", "nan", "inf"]
TEXTS = ['""', '"x"', '"."']
OTHER_VALUES = ["true", "[]", "{}", "[1, 2]", "[{}]", "{ a = 1 }", "1979-05-27"]
KEYS = """
    name x lon file model cloud fuel source type release weather map site land_use variant library extends classes crs
    boundary immediate route lfl limits screening isolation period item population format unset columns height_m rich
    curve
""".split()  # noqa: SIM905
EDITS = st.tuples(
    st.integers(0, len(LINES) - 1),
    st.none() | st.sampled_from(KEYS),
    st.sampled_from(NUMBERS + TEXTS + OTHER_VALUES),
)
"""A line; a key to put before it, or None to change its own value; and a value."""

CELLS = st.sampled_from(["0", "1", "30", "-30", "1e-9", "1e9", "1e999", "", "nan", "1,5", '"', "x", "1.000"])


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    """One folder for all the examples, since Hypothesis cannot renew a fixture between them."""
    with contextlib.chdir(tmp_path_factory.mktemp("fuzz")):
        yield


def assert_a_result_or_a_clear_error(study, cloud=CLOUD):
    write("cloud.csv", cloud)
    try:
        summary = gi.summary(gi.load_study(write("study.toml", study)).run(steps=5))
    except gi.InputError as error:
        assert str(error).startswith("study.toml: ")
    else:
        assert 0 <= summary["p_ignition"] <= 1


@settings(max_examples=EXAMPLES)
@given(edits=st.lists(EDITS, min_size=1, max_size=2))
def test_any_study_gives_a_result_or_a_clear_error(scratch, edits):
    lines = list(LINES)
    for index, new_key, value in edits:
        own_key, equals, _ = lines[index].partition("=")
        if new_key is None and equals:
            lines[index] = f"{own_key}= {value}"
        else:
            lines.insert(index, f"{new_key or 'title'} = {value}")
    assert_a_result_or_a_clear_error("\n".join(lines))


@settings(max_examples=EXAMPLES)
@given(
    delimiter=st.sampled_from(",;\t"),
    rows=st.lists(st.lists(CELLS, min_size=4, max_size=4), max_size=3),
    junk=st.binary(max_size=3) | st.just(b""),
)
def test_any_cloud_table_gives_a_result_or_a_clear_error(scratch, delimiter, rows, junk):
    header = ["time_s", "back_m", "front_m", "half_width_m"]
    sound_row = ["5", "-9", "9", "9"]
    text = "\n".join(delimiter.join(row) for row in [header, sound_row, *rows])
    assert_a_result_or_a_clear_error(COARSE_STUDY, text.encode() + junk)
