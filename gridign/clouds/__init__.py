"""The clouds that a release can have: built-in models, and clouds from other programs.

In: a cloud as the user describes it, its fuel and one weather. Out: a track, which says where the gas is, and when.
"""

from gridign.clouds.models.auto import Auto
from gridign.clouds.models.box import Box
from gridign.clouds.models.dense_plume import DensePlume
from gridign.clouds.models.gaussian import GaussianPlume, GaussianPuff
from gridign.clouds.models.gaussian_cloud import GaussianCloud
from gridign.clouds.models.jet import Jet
from gridign.clouds.models.shallow_layer import ShallowLayer
from gridign.clouds.supplied.field import Field
from gridign.clouds.supplied.file import File
from gridign.clouds.supplied.function import Function
from gridign.clouds.supplied.shapes import Ellipses, Footprint, Outlines

__all__ = [
    "Auto",
    "Box",
    "DensePlume",
    "Ellipses",
    "Field",
    "File",
    "Footprint",
    "Function",
    "GaussianCloud",
    "GaussianPlume",
    "GaussianPuff",
    "Jet",
    "Outlines",
    "ShallowLayer",
]
