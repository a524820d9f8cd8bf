"""Warnings about what an answer rests on."""

import math
import warnings
from collections import Counter
from typing import Any

from gridign.base.arrays import Floats
from gridign.base.checked import Period
from gridign.clouds.interface import Track
from gridign.errors import ModelWarning, listed
from gridign.grid.cells import Grid
from gridign.ignition.sampling import Layers
from gridign.ignition.source_table import Term
from gridign.inputs.release import Release
from gridign.inputs.sources import Scattered, Surveyed

NO_CLOUD = "the release makes no flammable cloud at ground level"
SMALL_CLOUD = (
    "densities set on a far larger cloud (RISKAT's) decide this answer; they know nothing of duration, "
    "and understate a small, long leak"
)


def of_ground(grid: Grid, terms: list[Term], period: Period, library: list[dict[str, str]]) -> list[str]:
    notes = []
    illustrative = [entry["name"] for entry in library if entry["standing"] == "illustrative"]
    if illustrative:
        notes.append(f"illustrative figures are used, not checked against any publication: {listed(illustrative)}")
    for use in grid.land_uses.values():
        if use.people(period) and not use.active(period):
            notes.append(f"land use '{use.name}' has people but no ignition sources by {period}")
    for term in terms:
        if isinstance(term.source, Scattered | Surveyed) and math.isinf(term.lambda_per_s) and 0 < term.p < 1:
            notes.append(
                f"source '{term.source.name}' is continuous, so it lights on first contact although p is {term.p:g}; "
                "for one chance of p, give a = 1 and lambda_per_min = 0"
            )
    return notes


def of_cloud(track: Track, terms: list[Term], cell_m: float, is_mapped: bool) -> list[str]:
    notes = list(track.notes)
    if len(track.hull):
        west, south, east, north = track.bounds
        gap = math.hypot(max(west, -east, 0), max(south, -north, 0))
        if gap > max(east - west, north - south, 50) and track.aloft is None:
            notes.append(
                f"the cloud never comes within {gap:,.0f} m of its release: check its frame and the release's place"
            )
    if track.indoor_note and any(term.source.air_changes_per_h for term in terms):
        notes.append(track.indoor_note)
    if is_mapped and 0 < track.inradius < cell_m:
        notes.append(
            f"the cloud is no wider than two cells, within which land uses are mixed: try a cell_m under {cell_m:g}"
        )
    return notes


def of_one_source(terms: list[Term], shares: Floats) -> list[str]:
    """Given each term's part of the delayed ignitions: over half from a surveyed source, or nine tenths from a type."""
    if not shares.sum():
        return []
    by_name: Counter[tuple[str, bool]] = Counter()
    for term, share in zip(terms, shares / shares.sum(), strict=True):
        by_name[term.source.name, term.kind == "surveyed"] += share
    (name, is_single), most = by_name.most_common(1)[0]
    dominant = most > 0.5 if is_single else most > 0.9 and len(by_name) > 1
    return [f"one source, '{name}', takes most of the delayed ignitions ({most:.0%}): check its figures"] * bool(
        dominant
    )


def of_calibration(terms: list[Term], shares: Floats, swept_area_m2: float) -> list[str]:
    large = [bool(swept_area_m2 < 1e3 * (getattr(term.source, "set_on_ha", None) or 0)) for term in terms]
    return [SMALL_CLOUD] * bool(shares[large].sum() > shares.sum() / 2)


def high_sources(terms: list[Term], layers: Layers, with_them: float, without: float) -> str:
    names = dict.fromkeys(term.source.name for term in terms if layers.is_unknown(term.setting.height_m))
    return (
        f"the cloud's depth is not known, so sources at a height above 3 m were left out ({listed(names, 8)}): "
        f"with them, p_delayed is {with_them:.4g} and not {without:.4g}"
    )


def harm_basis(releases: list[Release]) -> str:
    if all(release.immediate_harm_radius_m is None for release in releases):
        return "delayed ignition only"
    partial = any(release.immediate_harm_radius_m is None and release.immediate_ignition()[0] for release in releases)
    return "delayed ignition only for some releases" if partial else "immediate and delayed ignition"


def of_immediate(release: Release, frequency: float | None, has_people: bool) -> list[str]:
    chance, notes = release.immediate_ignition()
    if chance and has_people and release.immediate_harm_radius_m is None:
        often = f", {chance * frequency:.3g} a year" if frequency else ""
        left_out = f"immediate fires (probability {chance:.3g}{often}) are left out"
        notes = [*notes, f"harm is for delayed ignition only: with no immediate_harm_radius_m, {left_out}"]
    return notes


def listed_in(result: Any) -> list[str]:
    return list(filter(None, result.attrs.get("warnings", "").split("\n")))


def announced(result: Any) -> Any:
    """Raise a result's warnings in Python too."""
    for note in listed_in(result):
        warnings.warn(note, ModelWarning, stacklevel=3)
    return result
