"""Putting screened sites in order."""

from gridign.analysis.ranking import ScreenedSite, rank_sites
from gridign.errors import Caution


def site(study, deaths, fires, cautions=()):
    summary = {"pll_per_year": deaths, "fires_per_year": fires}
    return ScreenedSite(study=study, folder="", summary=summary, cautions=list(cautions))


def ranks(*sites):
    return [(entry["rank"], entry["study"]) for entry in rank_sites(sites).sites]


def test_sites_are_ranked_by_deaths():
    assert ranks(site("a", deaths=1, fires=9), site("b", deaths=2, fires=1)) == [(1, "b"), (2, "a")]


def test_they_are_ranked_by_fires_if_one_has_no_population():
    assert ranks(site("a", deaths=5, fires=1), site("b", deaths=None, fires=2)) == [(1, "b"), (2, "a")]


def test_they_keep_their_order_if_one_has_no_frequency():
    assert ranks(site("a", deaths=None, fires=None), site("b", deaths=2, fires=1)) == [(None, "a"), (None, "b")]


def test_a_site_s_warning_keeps_its_code_and_names_its_study():
    summary = rank_sites([site("a.toml", deaths=1, fires=1, cautions=[Caution("small", "it is small")])]).summary()
    assert summary["warnings"] == ["a.toml: it is small"]
    assert summary["warning_codes"] == ["small"]
