"""Everything that `gridign verify` checks."""

import warnings

from gridign.verification.check import Check
from gridign.verification.closed_forms import closed_forms
from gridign.verification.stories import STORIES, story


def checks(trials: int, seed: int) -> list[Check]:
    """The closed forms, and then each story of the Monte Carlo, told `trials` times from this seed."""
    # The cases are made up, so a warning about their inputs would tell the user nothing.
    with warnings.catch_warnings(action="ignore"):
        found = list(closed_forms())
        for name in STORIES:
            found.extend(story(name, trials, seed))
    return found
