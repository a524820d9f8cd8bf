"""Tables and study files as people save them; and whatever is in them, a result or the clear error."""

import contextlib
import math
import os

import pytest
from helpers import CLOUD, STUDY, lit, write
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gridign as gi
from gridign.io.tables import read_table, write_table

SAVED = {
    "semicolons": "A_m;b_s\n1,5;2000\n-3;4\n",
    "a hint line": "sep=;\nA_m;b_s\n1,5;2.000,0\n-3;4\n",
    "tabs and a title": "Run 4, D5\n\nb (s)\tnote\tA [m]\n2000\tx, y\t1.5\n\n4\t\t−3\n\t\t\n",
    "quoted": '"a_m","b_s"\r\n"1.5","2,000.0"\r\n"-3","4"\r\n',
    "quoted decimal commas": 'a_m,b_s\r"1,5",2 000\r-3,4E0\r',
    "spaces": "a_m  b_s\n1.5  2e3\n-3   4\n",
    "header again": "a_m,b_s,\n1.5,2000,\na_m,b_s,\n-3,4,\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("name", SAVED)
def test_one_table_however_it_is_saved(name, encoding, here):
    table = read_table(write("t.csv", SAVED[name].encode(encoding)), ["a_m", "b_s"])
    assert (table.numbers("a_m").tolist(), table.numbers("b_s").tolist()) == ([1.5, -3], [2000, 4])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a;b\n1,500;2\n", "line 2, a: '1,500' could be 1.5 or 1500"),
        ("a;b\n1,250;4.1\n", "could be 1.25 or 1250"),
        ("a,b\n1,5,2\n", "line 2 has more cells"),
        ("a,b\n1,2\n,3\n", "line 3, a: should be a number, not empty"),
        ("a,b\n12 m,2\n", "should be a number"),
        ("a,b\ninf,2\n", "finite"),
        ("a,b,A\n1,2,3\n", "two columns"),
        ("a,c\n1,2\n", "no column b"),
        ("a,b\n", "no rows"),
        ("PK\x03\x04", "workbook"),
    ],
)
def test_a_doubtful_table_is_refused(text, said, here):
    with pytest.raises(gi.InputError, match=said):
        read_table(write("t.csv", text), ["a", "b"]).numbers("a")


def test_names_never_become_formulas(here):
    write_table(here / "t.csv", [{"name": "=1+1", "x": -2.0}, {"name": "@a", "x": math.nan}])
    assert (here / "t.csv").read_text("utf-8-sig").split() == ["name,x", "'=1+1,-2", "'@a,"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_from_a_windows_editor(encoding, here):
    (here / "in").mkdir()
    write("in/cloud.csv", CLOUD)
    text = 'title = "Dépôt"\n' + STUDY.replace('"cloud.csv"', "'in\\cloud.csv'")
    result = gi.load_study(write("study.toml", text.replace("\n", "\r\n").encode(encoding))).run()
    assert result.attrs["title"] == "Dépôt" and result.p_delayed == approx(lit(0.2 * math.pi), rel=1e-3)


VALUES = st.sampled_from(
    [
        '""',
        '"x"',
        "-1",
        "0",
        "1e-300",
        "1e300",
        "1e9",
        "nan",
        "inf",
        "true",
        "[]",
        "{}",
        "[1, 2]",
        "[{}]",
        "{ a = 1 }",
        "1979-05-27",
        '"."',
        "7",
    ]
)
KEYS = st.sampled_from(
    "name x lon file model cloud fuel source type release weather map site land_use variant library extends classes crs boundary "  # noqa: SIM905
    "immediate route lfl limits screening isolation period item population format unset columns height_m rich curve".split()
)
LINES = STUDY.replace("cell_m = 2", "cell_m = 20").replace(
    '[{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }]', "X"
)
LINES = (
    LINES.replace(
        "source = X", '[[land_use.yard.source]]\nname = "s"\nmu_per_ha = 1\np = 0.5\na = 0.5\nlambda_per_min = 1'
    )
    .strip()
    .split("\n")
)


def result_or_clear_error(text, cloud=CLOUD):
    write("cloud.csv", cloud)
    try:
        found = gi.summary(gi.load_study(write("study.toml", text)).run(steps=5))
    except gi.InputError as error:
        assert str(error).startswith("study.toml: ")
    else:
        assert 0 <= found["p_ignition"] <= 1


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("fuzz")):
        yield


EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "400"))


@settings(max_examples=EXAMPLES)
@given(st.lists(st.tuples(st.integers(0, len(LINES) - 1), st.none() | KEYS, VALUES), min_size=1, max_size=2))
def test_any_study(scratch, edits):
    lines = list(LINES)
    for index, key, value in edits:
        if key or "=" not in lines[index]:
            lines.insert(index, f"{key or 'title'} = {value}")
        else:
            lines[index] = f"{lines[index].split('=')[0]}= {value}"
    result_or_clear_error("\n".join(lines))


CELLS = st.sampled_from(["0", "1", "30", "-30", "1e-9", "1e9", "1e999", "", "nan", "1,5", '"', "x", "1.000"])


@settings(max_examples=EXAMPLES)
@given(
    st.sampled_from(",;\t"),
    st.lists(st.lists(CELLS, min_size=4, max_size=4), max_size=3),
    st.binary(max_size=3) | st.just(b""),
)
def test_any_cloud_table(scratch, delimiter, rows, junk):
    text = "\n".join(
        map(delimiter.join, [["time_s", "back_m", "front_m", "half_width_m"], ["5", "-9", "9", "9"], *rows])
    )
    result_or_clear_error("\n".join(LINES), text.encode() + junk)
