"""Study files as any editor saves them."""

import math

import pytest
from helpers import CLOUD, STUDY, lit, write
from pytest import approx

import gridign as gi


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_from_a_windows_editor_is_read(encoding, here):
    (here / "in").mkdir()
    write("in/cloud.csv", CLOUD)
    text = 'title = "Dépôt"\n' + STUDY.replace('"cloud.csv"', "'in\\cloud.csv'")
    saved = text.replace("\n", "\r\n").encode(encoding)

    result = gi.load_study(write("study.toml", saved)).run()

    assert result.attrs["title"] == "Dépôt"
    assert result.p_delayed == approx(lit(0.2 * math.pi), rel=1e-3)  # 0.2 flames a hectare, under pi hectares


def test_curly_quotes_get_a_hint(here):
    with pytest.raises(gi.InputError, match="not valid TOML.*curly quotes"):
        gi.load_study(write("study.toml", "title = “Depot”"))
