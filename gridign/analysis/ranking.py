"""Several screened sites, worst first."""

from collections.abc import Sequence
from typing import NamedTuple

from gridign.errors import Caution
from gridign.results.records import Record
from gridign.results.summary import warning_lists

_TOTALS_TO_RANK_BY = ("pll_per_year", "fires_per_year")
"""In order of preference."""


class ScreenedSite(NamedTuple):
    """What a ranking needs of a screening. Its maps are not kept, so that there can be many sites."""

    study: str
    """The path of its study file."""
    folder: str
    """The name of the folder for its own files."""
    summary: Record
    cautions: list[Caution]


class Ranking(NamedTuple):
    ranked_by: str | None
    """The yearly total that gives the order. None if the sites cannot be ranked, and stand as they were given."""
    sites: list[Record]
    """Each site's `rank`, `study` and `folder`, and its summary."""
    cautions: list[Caution]

    def summary(self) -> Record:
        """As JSON data."""
        return {"ranked_by": self.ranked_by, "sites": self.sites, **warning_lists(self.cautions)}


def rank_sites(sites: Sequence[ScreenedSite]) -> Ranking:
    """Rank by deaths a year where every site has that figure, and otherwise by fires a year."""
    total = _total_known_for_all(sites)
    if total is None:
        unranked = Caution("sites-not-ranked", "the sites cannot be ranked until every release has its frequency")
        return Ranking(None, [_record(site, rank=None) for site in sites], [*_cautions_of(sites), unranked])
    worst_first = sorted(sites, key=lambda site: -site.summary[total])
    records = [_record(site, rank) for rank, site in enumerate(worst_first, start=1)]
    return Ranking(total, records, _cautions_of(worst_first))


def _total_known_for_all(sites: Sequence[ScreenedSite]) -> str | None:
    for total in _TOTALS_TO_RANK_BY:
        if all(site.summary[total] is not None for site in sites):
            return total
    return None


def _record(site: ScreenedSite, rank: int | None) -> Record:
    return {"rank": rank, "study": site.study, "folder": site.folder, **site.summary}


def _cautions_of(sites: Sequence[ScreenedSite]) -> list[Caution]:
    return [caution.about(site.study) for site in sites for caution in site.cautions]
