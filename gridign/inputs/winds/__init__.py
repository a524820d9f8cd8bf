"""How often each weather blows from each direction. In: the weathers as listed, a wind rose, or hourly records.

Out: Winds, the weight of every weather and direction in a screening.
"""

from gridign.inputs.winds.observations import Observations
from gridign.inputs.winds.rose import WindRose
from gridign.inputs.winds.screening import Screening, Winds

__all__ = ["Observations", "Screening", "WindRose", "Winds"]
