"""Share out the scenarios that a study can afford among its releases."""

import heapq
from collections.abc import Callable, Iterator, Sequence

from gridign.runs.fineness import Plan, SweepNeeds

# How many sweeps gridign may add of its own accord to the plainest plans. A core does about 500 a second.
MOST_ADDED_TO_A_RELEASE = 200_000
MOST_ADDED_TO_A_STUDY = 1_000_000
_MOST_ADDED_WITH_OWN_TRACKS = 5_000
"""Where each place or direction needs a track of its own, which must be computed and held."""
_LEEWAY_TO_MATCH = 2
"""How many times its budget a variant's release may take, so as to be swept like the base case's."""


class _Choice:
    """The plan of one release, which can be made coarser step by step."""

    def __init__(self, needs: SweepNeeds, like: Plan | None) -> None:
        self._coarser: Iterator[Plan] = needs.ever_coarser()
        self._plainest = needs.plainest()
        self.plan = next(self._coarser)
        has_own_tracks = needs.by_place or needs.by_direction
        most_added = _MOST_ADDED_WITH_OWN_TRACKS if has_own_tracks else MOST_ADDED_TO_A_RELEASE
        while self.added > most_added:
            self.coarsen()
        self.is_matched = False
        if like is not None:
            matched = needs.plan(like.coarsening, like.spacing_m if needs.is_staggered else None)
            if matched.cost - self._plainest.cost <= _LEEWAY_TO_MATCH * most_added:
                self.plan = matched
                self.is_matched = True

    @property
    def added(self) -> int:
        return max(self.plan.cost - self._plainest.cost, 0)

    def coarsen(self) -> bool:
        """False if it is as coarse as can be."""
        coarser = next(self._coarser, None)
        if coarser is not None:
            self.plan = coarser
        return coarser is not None


def affordable_plans(releases: Sequence[SweepNeeds], max_scenarios: int, like: Sequence[Plan | None]) -> list[Plan]:
    """The finest plans within the budgets; or the coarsest that there are, if even those pass `max_scenarios`.

    `like` has for each release any plan that it is to match, as a variant's does its base case's.
    """
    choices = [_Choice(needs, plan) for needs, plan in zip(releases, like, strict=True)]

    def added(choice: _Choice) -> int:
        return choice.added

    def branches(choice: _Choice) -> int:
        return choice.plan.branch_count

    _coarsen_to(
        MOST_ADDED_TO_A_STUDY, [choice for choice in choices if not choice.is_matched], counted=added, first=added
    )
    # No release goes below its plainest plan while another has something added.
    _coarsen_to(max_scenarios, choices, counted=branches, first=added)
    _coarsen_to(max_scenarios, choices, counted=branches, first=branches)
    return [choice.plan for choice in choices]


def _coarsen_to(
    most: int, choices: list[_Choice], *, counted: Callable[[_Choice], int], first: Callable[[_Choice], int]
) -> None:
    """Until what is `counted` adds up to no more than `most`, coarsen whichever has the most of `first`, if any."""
    total = sum(map(counted, choices))
    queue = [(-first(choice), number) for number, choice in enumerate(choices) if first(choice)]
    heapq.heapify(queue)
    while total > most and queue:
        _, number = heapq.heappop(queue)
        choice = choices[number]
        before = counted(choice)
        if choice.coarsen() and first(choice):
            heapq.heappush(queue, (-first(choice), number))
        total += counted(choice) - before
