"""One task of a screening, as a worker does it: some points of one release, in every weather and direction."""

import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.base.checked import Period
from gridign.clouds.interface import Track
from gridign.errors import ScenarioError
from gridign.grid.cells import Grid, Window
from gridign.harm import flash_fire as harm
from gridign.ignition.accumulate import Sweep
from gridign.ignition.response import Response, Scenario, coarsened, scenarios
from gridign.ignition.sampling import Encounter, Layers
from gridign.ignition.source_table import Terms

FIGURES = (
    "p_delayed",
    "p_explosion",
    "risk_m2",
    "risk_offsite_m2",
    "fatalities_onsite",
    "fatalities_offsite",
    "p_with_high",
)
_STEPS, _BUSY_SHARE = 150, 0.08
"""Coarser than a run's, since no curve is reported. Probabilities stay exact, and risks move by about 0.1 %."""
Outcome = dict[str, Any]
"""Arrays by name, for one unit of the release's frequency."""


@dataclass
class Shared:
    """What every task needs. Each worker gets it once."""

    grid: Grid
    terms: list[Terms]
    rows: list[Ints]
    """For each set of terms, each term's row in the screening's own list of terms."""
    row_count: int
    stakes: dict[Period, harm.Stakes]
    heights: set[float]
    tracks: list[Track]
    """Those too bulky to send with each task."""
    directions: Floats
    keep_hazard: bool


class Air(NamedTuple):
    """One weather of a task."""

    row: int
    label: str
    period: Period
    weights: Floats
    track: Track | int
    terms: int


class Task(NamedTuple):
    release: str
    points: Floats
    shares: Floats
    airs: list[Air]
    weathers: int
    p_immediate: float
    harm_radius_m: float
    least_points: int
    window: Window

    @property
    def sweeps(self) -> int:
        return len(self.points) * sum(int(np.count_nonzero(air.weights)) for air in self.airs)


def work(shared: Shared, task: Task) -> Outcome:
    found: Outcome = {
        "figures": np.zeros((task.weathers, len(shared.directions), len(FIGURES))),
        "points": np.zeros((len(task.points), len(FIGURES))),
        "by_term": np.zeros(shared.row_count),
        "fn": np.zeros((len(harm.PEOPLE), len(harm.DEATHS))),
        "fire": np.zeros(task.window.ny * task.window.nx),
        "immediate_deaths": np.zeros(()),
    }
    kept: list[Scenario] = []
    for air in task.airs:
        doing = ""
        try:
            # A copy, so that the track's working tables are freed with the task.
            layers = Layers(
                copy.copy(shared.tracks[air.track] if isinstance(air.track, int) else air.track), shared.heights
            )
            lowered = shared.terms[air.terms].lowered(layers.is_unknown)
            for point, (at, share) in enumerate(zip(task.points, task.shares, strict=True)):
                at_once = _immediate(shared, task, air, at, share * air.weights.sum(), found)
                for direction in np.flatnonzero(air.weights):
                    doing, weight = f" from {shared.directions[direction]:g} degrees", air.weights[direction]
                    encounter = Encounter(
                        shared.grid,
                        layers,
                        layers.placement(at, shared.directions[direction]),
                        task.window,
                        task.least_points,
                    )
                    figures = at_once + _delayed(shared, task, air, encounter, lowered, share * weight, found, kept)
                    found["figures"][air.row, direction] += share * figures
                    found["points"][point] += weight * figures
        except Exception as error:
            raise ScenarioError(
                f"release '{task.release}' in weather '{air.label}'{doing}: {type(error).__name__}: {error}"
            ) from error
    if shared.keep_hazard:
        table = Response.of(kept, np.zeros(4))
        found |= {"rise": table.rise, "sudden": table.sudden, "values": table.values, "first": table.first}
    return found


def _immediate(shared: Shared, task: Task, air: Air, at: Floats, weight: float, found: Outcome) -> Floats:
    figures, chance = np.zeros(len(FIGURES)), task.p_immediate
    if task.harm_radius_m and chance:
        stakes = shared.stakes[air.period]
        burnt = harm.immediate_fire(
            shared.grid, stakes, at, task.harm_radius_m, task.window, weight * chance, found["fire"]
        )
        found["fn"] += burnt.fn(np.array([weight * chance]))
        figures[4:6] = chance * burnt.deaths_onsite[0], chance * burnt.deaths_offsite[0]
        found["immediate_deaths"] += weight * figures.sum()
    return figures


def _delayed(
    shared: Shared,
    task: Task,
    air: Air,
    encounter: Encounter,
    lowered: Terms | None,
    share: float,
    found: Outcome,
    kept: list[Scenario],
) -> Floats:
    sweep, unlit = (
        Sweep(encounter, shared.terms[air.terms], _STEPS, harm.marks(encounter, canvey=False), _BUSY_SHARE),
        1 - task.p_immediate,
    )
    hazard, rows = sweep.hazard, shared.rows[air.terms][sweep.hazard.rows]
    cover, weight = harm.covered(encounter, hazard.times, sweep.index), unlit * hazard.weight
    stakes = shared.stakes[air.period].over(cover)
    harm.add_fire(encounter, hazard.times, sweep.index, share * weight, found["fire"])
    found["fn"] += stakes.fn(share * weight)
    found["by_term"] += np.bincount(rows, share * unlit * hazard.shares(), shared.row_count)
    if shared.keep_hazard:
        for scenario in map(coarsened, scenarios(hazard, share * unlit * stakes.measures())):
            rise = np.zeros((shared.row_count, len(scenario.sudden)))
            np.add.at(rise, rows, scenario.rise)
            kept.append(scenario._replace(rise=rise))
    with_high = (
        weight.sum()
        if lowered is None
        else unlit * Sweep(encounter, lowered, _STEPS, busy_share=_BUSY_SHARE).hazard.lit.sum()
    )
    return np.array(
        [weight.sum(), weight @ harm.explosion(shared.grid.explosion, cover), *(np.array(stakes) @ weight), with_high]
    )
