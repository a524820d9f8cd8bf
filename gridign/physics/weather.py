"""One state of the atmosphere."""

from dataclasses import KW_ONLY
from typing import Annotated, Literal

from pydantic import Field

from gridign.base.checked import Bearing, Name, NonNegative, Period, checked


@checked
class Weather:
    """A Pasquill class and the wind at 10 m. `from_deg` is where it comes from, clockwise from true north."""

    stability: Literal["A", "B", "C", "D", "E", "F"]
    wind_m_s: Annotated[float, Field(strict=True, ge=0, le=100)]
    from_deg: Bearing | None = None
    _: KW_ONLY
    name: Name | None = None
    period: Period = "day"
    weight: NonNegative = 1.0
    roughness_m: Annotated[float, Field(strict=True, ge=1e-6, le=5)] = 0.1
    terrain: Literal["rural", "urban"] = "rural"
    air_temperature_c: Annotated[float, Field(strict=True, ge=-90, le=70)] = 15.0

    @property
    def kind(self) -> str:
        """Such as D5."""
        return f"{self.stability}{self.wind_m_s:g}"

    @property
    def label(self) -> str:
        return self.name or self.kind

    @property
    def air_k(self) -> float:
        return self.air_temperature_c + 273.15
