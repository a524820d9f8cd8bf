"""The share of the time that each weather has, whether that came from weights, a rose or records."""

import json
from collections.abc import Sequence

import xarray as xr

from gridign.base.arrays import Floats
from gridign.physics.weather import Weather
from gridign.results.records import by_label


def share_attributes(weathers: Sequence[Weather], wind_share: Floats) -> dict[str, str]:
    """`wind_share` is as [weather, direction]. As an attribute, it is there in a check and a diff too."""
    shares = {weather.label: float(share) for weather, share in zip(weathers, wind_share.sum(axis=1), strict=True)}
    return {"weather_shares": json.dumps(shares)}


def weather_shares_in(result: xr.Dataset) -> dict[str, float]:
    """By the weather's name. Empty for a result that does not weigh its weathers."""
    if "wind_share" in result:
        return by_label(result.wind_share.sum("direction"))
    return json.loads(result.attrs.get("weather_shares", "{}"))
