"""Checks that a user can run on their own installation, against closed forms and a Monte Carlo of the physical story.

A number of trials and a seed go in, and a list of `Check` comes out: gridign's figure beside the expected one.
No expected figure uses the engine's equations or kernels, so that a fault in those cannot hide itself.
"""

from gridign.verification.check import Check
from gridign.verification.suite import checks

__all__ = ["Check", "checks"]
