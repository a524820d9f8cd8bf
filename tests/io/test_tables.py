"""CSV tables as people save them."""

import math

import pytest
from helpers import write

import gridign as gi
from gridign.io.tables import read_table, write_table

# Each holds a_m = 1.5, -3 and b_s = 2000, 4.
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
    assert table.numbers("a_m").tolist() == [1.5, -3]
    assert table.numbers("b_s").tolist() == [2000, 4]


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
    lines = (here / "t.csv").read_text("utf-8-sig").split()
    assert lines == ["name,x", "'=1+1,-2", "'@a,"]
