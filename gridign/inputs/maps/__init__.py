"""Maps of land use. In: a Map, which names a file and says what land use each of its classes is.

Out: a Sheet, that map's areas and lines on the plane, each with its land use.
"""

from gridign.inputs.maps.classes import SKIP
from gridign.inputs.maps.map import Map
from gridign.inputs.maps.sheet import Feature, Sheet

__all__ = ["SKIP", "Feature", "Map", "Sheet"]
