"""Pieces of a study file, and the hazard that the standard study's cloud meets in them."""

import math

import pytest
from helpers import study_file

import gridign as gi

FLAMES = '{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }'
"""Certain to light the cloud, so that the hazard is 0.2 for each hectare that it covers."""
CLOUD_HA = math.pi
"""The standard cloud is a disc of 100 m radius."""
CLOUD_MINUTES = 5


def background(name):
    """The change that puts the standard study on another land use."""
    return 'background = "yard"', f'background = "{name}"'


def load(*changes, more=""):
    """The standard study, with each (old, new) replaced and `more` at its end."""
    return gi.load_study(study_file(*changes, more=more))


def refused(pattern):
    return pytest.raises(gi.InputError, match=pattern)


def codes(cautions):
    return [caution.code for caution in cautions]
