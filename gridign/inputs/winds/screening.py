"""The `[screening]` table, and the weights that it gives each weather and direction."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked
from gridign.base.plane import Plane
from gridign.base.resolved import NominalInt, RemembersGiven, is_given, resolve
from gridign.errors import Caution, InputError, located
from gridign.inputs.winds.observations import Observations
from gridign.inputs.winds.rose import WindRose
from gridign.inputs.winds.sectors import even_directions_deg
from gridign.physics.weather import Weather

_SECTORS = NominalInt(36)
SECTOR_DEG = 360 / _SECTORS
"""Where no number of directions is given, each direction stands for a sector this wide."""


class Winds(NamedTuple):
    """The share of the time that each weather blows from each direction."""

    directions: Floats
    """Where the wind comes from, in degrees clockwise from true north."""
    weights: Floats
    """As [weather, direction]; they add up to 1."""
    account: str
    """Where the weights came from, in a line."""
    cautions: list[Caution]
    in_sectors: frozenset[int] = frozenset()
    """The weathers, by number, whose directions stand for whole sectors. Those of the others are exact."""


@checked
class Screening(metaclass=RemembersGiven):
    """The `[screening]` table: the wind directions of a screening, and how often each weather blows from each.

    With neither `observations` nor `rose`, each weather counts by its `weight`. It blows from its own `from_deg`, or
    else evenly from every direction.

    Parameters
    ----------
    directions
        The number of wind directions, evenly spaced from north: 1 to 3600. If it is not given, results have 36, and
        a narrow cloud is swept in several directions within each. The attribute then reads 36.
    observations
        Hourly records that give the weights. By default none.
    rose
        A wind rose that gives the weights, in place of `observations`. By default none.
    """

    _: KW_ONLY
    directions: Annotated[int, Field(strict=True, ge=1, le=3600)] = _SECTORS
    observations: Observations | None = None
    rose: WindRose | None = None

    def __post_init__(self) -> None:
        if self.observations and self.rose:
            raise InputError("give only one of observations and rose")
        resolve(self, directions=int(self.directions))

    def winds(self, weathers: Sequence[Weather], plane: Plane | None = None) -> Winds:
        """The weight of each of these weathers in each direction. `plane` places the site under the sun."""
        record = self.observations or self.rose
        if record is None:
            winds = _as_listed(weathers, self.directions)
        else:
            winds = _as_recorded(record, weathers, self.directions, plane)
        if is_given(self, "directions"):
            return winds
        all_round = [number for number, weather in enumerate(weathers) if record or weather.from_deg is None]
        return winds._replace(in_sectors=frozenset(all_round))


def _as_listed(weathers: Sequence[Weather], direction_count: int) -> Winds:
    blows_from_deg = [_own_directions_deg(weather, direction_count) for weather in weathers]
    directions_deg = np.unique([from_deg for own_deg in blows_from_deg for from_deg in own_deg])
    weights = np.zeros((len(weathers), len(directions_deg)))
    for index, (weather, own_deg) in enumerate(zip(weathers, blows_from_deg, strict=True)):
        weights[index, np.isin(directions_deg, own_deg)] = weather.weight / len(own_deg)
    return Winds(directions=directions_deg, weights=_normalised(weights), account="the weathers as listed", cautions=[])


def _own_directions_deg(weather: Weather, direction_count: int) -> Floats:
    if weather.from_deg is None:
        return even_directions_deg(direction_count)
    return np.array([weather.from_deg % 360], float)


def _as_recorded(
    record: Observations | WindRose, weathers: Sequence[Weather], direction_count: int, plane: Plane | None
) -> Winds:
    with located(record.file):
        if isinstance(record, Observations):
            tally = record.winds(weathers, direction_count, plane)
        else:
            tally = record.winds(weathers, direction_count)
    cautions = list(tally.cautions)
    if any(weather.from_deg is not None for weather in weathers):
        text = f"{record.file.name} gives the directions, so from_deg is not used in the screening"
        cautions.append(Caution("from-deg-not-used", text))
    return Winds(
        directions=even_directions_deg(direction_count),
        weights=_normalised(tally.weights),
        account=tally.account,
        cautions=cautions,
    )


def _normalised(weights: Floats) -> Floats:
    if not weights.sum():
        raise InputError("the weathers' weights are all zero")
    return weights / weights.sum()
