"""The atlas held against single points, and worked again more finely while it differs from them."""

from typing import NamedTuple

import numpy as np

from gridign.analysis.siting.figures import MEASURES, Figures
from gridign.analysis.siting.fineness import Refinement
from gridign.analysis.siting.layout import Layout
from gridign.analysis.siting.single_points import single_points
from gridign.analysis.siting.sweep import TileSum
from gridign.analysis.siting.tiles import correlated
from gridign.base.arrays import Bools, Floats, Ints
from gridign.errors import Caution
from gridign.results.siting import extremes
from gridign.runs.screening.api import Options

TOLERANCES = Figures(p_delayed=0.01, risk_m2=0.01, risk_offsite_m2=0.01, fatalities=0.02, fatalities_offsite=0.02)
_REFINEMENTS = (
    Refinement(),
    Refinement(in_time=2, in_points=4),
    Refinement(in_time=2, in_space=2, in_points=4),
    Refinement(in_time=4, in_space=2, in_points=16),
)
"""In the order of their cost."""
_OTHER_PLACES = 10
_NEGLIGIBLE = 0.01
"""Of a map's greatest value. A difference at a place with less is measured against this much."""
_LEAST_SCALE = 1e-9
"""Keeps rounding from counting as a difference on a map of zeros."""


class Check(NamedTuple):
    xy: Floats
    """Of the places that were checked, from the best to the worst."""
    singles: Floats
    """As [measure, place]: their figures as single points."""
    difference: Floats
    """For each measure: the greatest, relative to the single point."""
    refinement: Refinement
    cautions: list[Caution]

    @property
    def is_passed(self) -> bool:
        return bool((self.difference <= TOLERANCES).all())

    @property
    def method(self) -> str:
        refined = ""
        if self.refinement.in_time > 1:
            refined = f" in {self.refinement.in_time} times the usual steps"
        if self.refinement.in_space > 1:
            refined += f" and on squares {self.refinement.in_space} times as fine"
        return f"correlation{refined}, checked at {len(self.xy)} of its places"


def checked_correlation(layout: Layout, is_place: Bools, options: Options) -> tuple[TileSum, Check]:
    """For some of the layout's cells. A few places speak for all, so it is all of them that are refined."""
    for refinement in _REFINEMENTS:
        total = correlated(layout, is_place, refinement, options)
        check = _check(layout, layout.xy(is_place), total.figures[:, is_place], refinement, options)
        if check.is_passed:
            return total, check
    return total, check._replace(cautions=[_not_converged(check.difference), *check.cautions])


def _check(layout: Layout, xy: Floats, figures: Floats, refinement: Refinement, options: Options) -> Check:
    """`figures` is as [measure, place], for the places at `xy`."""
    by_measure = Figures(*figures)
    harm = by_measure.fatalities if layout.preparation.has_people else by_measure.risk_m2
    chosen = _places_to_check(harm, by_measure.risk_m2)
    singles = single_points(layout, xy[chosen], options._replace(progress=None))
    return Check(
        xy=xy[chosen],
        singles=singles.figures,
        difference=_difference(figures[:, chosen], singles.figures, greatest=figures.max(axis=1)),
        refinement=refinement,
        cautions=singles.cautions,
    )


def _places_to_check(harm: Floats, risk_m2: Floats) -> Ints:
    """The best, the worst, and others at even ranks between. Places that do no harm take only the first rank."""
    best, worst = extremes(harm, risk_m2)
    ranked = np.argsort(harm, kind="stable")
    if np.count_nonzero(harm) > _OTHER_PLACES:
        ranked = ranked[harm[ranked] > 0]
    ranks = np.linspace(0, len(ranked) - 1, _OTHER_PLACES + 2)[1:-1].round().astype(int)
    chosen = np.unique([best, *ranked[ranks], worst])
    return chosen[np.argsort(harm[chosen], kind="stable")]


def _difference(figures: Floats, singles: Floats, greatest: Floats) -> Floats:
    """What is off site is measured against the whole, as it may be a sliver that the cloud's edge just reaches."""
    scale = Figures(*np.maximum(singles, np.maximum(_NEGLIGIBLE * greatest[:, None], _LEAST_SCALE)))
    scale = scale._replace(risk_offsite_m2=scale.risk_m2, fatalities_offsite=scale.fatalities)
    return np.asarray((abs(figures - singles) / scale).max(axis=1))


def _not_converged(difference: Floats) -> Caution:
    furthest = int(np.argmax(difference / TOLERANCES))
    text = (
        f"even when refined, the atlas's {MEASURES[furthest]} differs from single points by up to "
        f"{difference[furthest]:.1%} at the places that were checked, and others may differ by far more: "
        "use a smaller site.cell_m, and screen the places that you choose"
    )
    return Caution("atlas-not-converged", text)
