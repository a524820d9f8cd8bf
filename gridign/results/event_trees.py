"""Each release's event tree: its questions in order, and the probability of each path through them."""

from typing import NamedTuple

import xarray as xr

from gridign.results.derived import NOT_STOPPED, STOPPED, event_tree, releases_worst_first


class Fork(NamedTuple):
    """One answer to a question of the tree, and all that may follow."""

    question: str
    answer: str
    p: float
    """Of getting this far, given the release."""
    then: tuple["Fork", ...] = ()
    outcome: str = ""
    """Where nothing follows."""


class EventTree(NamedTuple):
    release: str
    frequency_per_year: float
    """NaN if it is not known."""
    questions: tuple[str, ...]
    """In the order in which they are settled."""
    forks: tuple[Fork, ...]


IMMEDIATE = "Lit at once?"
SHUTDOWN = "Shut down?"
DELAYED = "Lit later?"
EXPLOSION = "Explodes?"


def trees_of_run(run: xr.Dataset) -> list[EventTree]:
    endings = event_tree(run)
    later = [endings[outcome] for outcome in ("explosion", "flash fire", "safe dispersal")]
    questions: tuple[str, ...]
    if "branches" in endings["explosion"]:
        questions = (IMMEDIATE, SHUTDOWN, DELAYED, EXPLOSION)
        then = tuple(
            _fork(SHUTDOWN, answer, _delayed(*(ending["branches"][label]["p"] for ending in later)))
            for answer, label in (("yes", STOPPED), ("no", NOT_STOPPED))
        )
    else:
        questions = (IMMEDIATE, DELAYED, EXPLOSION)
        then = _delayed(*(ending["p"] for ending in later))
    tree = EventTree(
        release=run.attrs["release"],
        frequency_per_year=float(run.frequency_per_year),
        questions=questions,
        forks=_immediate(float(run.p_immediate), then),
    )
    return [tree]


def trees_of_screening(screening: xr.Dataset) -> list[EventTree]:
    """Worst first. Each is over all the release's weathers, directions and places, and whether or not it is stopped."""
    trees = []
    for name, figures in releases_worst_first(screening).items():
        then = _delayed(
            p_explosion=figures["p_explosion"],
            p_flash_fire=max(figures["p_delayed"] - figures["p_explosion"], 0),
            p_safe=max(1 - figures["p_ignition"], 0),
        )
        tree = EventTree(
            release=name,
            frequency_per_year=figures["frequency_per_year"],
            questions=(IMMEDIATE, DELAYED, EXPLOSION),
            forks=_immediate(figures["p_immediate"], then),
        )
        trees.append(tree)
    return trees


def _immediate(p_immediate: float, otherwise: tuple[Fork, ...]) -> tuple[Fork, ...]:
    return Fork(IMMEDIATE, "yes", p_immediate, outcome="Immediate fire"), _fork(IMMEDIATE, "no", otherwise)


def _delayed(p_explosion: float, p_flash_fire: float, p_safe: float) -> tuple[Fork, ...]:
    fires = (
        Fork(EXPLOSION, "yes", p_explosion, outcome="Explosion"),
        Fork(EXPLOSION, "no", p_flash_fire, outcome="Flash fire"),
    )
    return _fork(DELAYED, "yes", fires), Fork(DELAYED, "no", p_safe, outcome="Safe dispersal")


def _fork(question: str, answer: str, then: tuple[Fork, ...]) -> Fork:
    return Fork(question, answer, sum(fork.p for fork in then), then)
