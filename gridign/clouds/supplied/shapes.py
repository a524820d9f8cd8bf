"""Clouds that are supplied by their shape alone: ellipses, outlines or one footprint."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pydantic import BeforeValidator, Discriminator, Tag
from shapely.geometry.base import BaseGeometry

from gridign.base.checked import Many, NonNegative, Number, Positive, checked
from gridign.base.degrees import check_not_degrees
from gridign.base.geometry import Geometry, made_valid, parts
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import STILL_THERE, Track
from gridign.clouds.pieces import on_outline_pieces
from gridign.clouds.supplied.base import FROM_PYTHON, Reading, Supplied, check_frames
from gridign.clouds.tracks.ellipse import EllipseTrack
from gridign.clouds.tracks.moving_ellipse import Frames
from gridign.clouds.tracks.outline import OutlineTrack, outline_cautions
from gridign.clouds.tracks.passing import PassingTrack, Region
from gridign.errors import Caution, InputError

_POINT_RADIUS_M = 0.01
_FRONT_SPEED = 0.5
"""Of the wind, for a footprint that has no speed of its own."""
_LEAST_SPEED_M_S = 1e-3
_IN_THE_WIND_S_FRAME = "give metres downwind of the release and to its left, or a georeferenced file"


def _as_list(given: Any) -> Any:
    """An array or a column of a table as a list of Python's own numbers."""
    return given.tolist() if hasattr(given, "tolist") else given


def _as_dict_or_list(given: Any) -> Any:
    """Pairs of a time and an outline become a dict, and a GeoSeries a list."""
    given = _as_list(given)
    if not isinstance(given, list | tuple) or not all(isinstance(pair, list | tuple) for pair in given):
        return given
    if not all(len(pair) == 2 and isinstance(pair[0], int | float) for pair in given):
        raise InputError("should be shapely polygons, or pairs of a time and a polygon")
    _check_distinct([time_s for time_s, _ in given])
    return dict(given)


def _check_distinct(times_s: Sequence[float]) -> None:
    for time_s, count in Counter(times_s).items():
        if count > 1:
            raise InputError(f"{count} outlines have time_s = {time_s:g}: join the pieces with shapely.union_all")


if TYPE_CHECKING:
    Column = Sequence[float] | NDArray[Any]
    NonNegativeColumn = Sequence[float] | NDArray[Any]
    OutlinesByTime = Mapping[Any, BaseGeometry] | Sequence[Any] | NDArray[Any]
else:
    Column = Annotated[Many[Number], BeforeValidator(_as_list)]
    NonNegativeColumn = Annotated[Many[NonNegative], BeforeValidator(_as_list)]
    OutlinesByTime = Annotated[
        Annotated[dict[NonNegative, Geometry], Tag("<by time>")] | Annotated[Many[Geometry], Tag("<listed>")],
        Discriminator(lambda given: "<by time>" if isinstance(given, Mapping) else "<listed>"),
        BeforeValidator(_as_dict_or_list),
    ]


def _as_area(geometry: BaseGeometry) -> BaseGeometry:
    """The valid polygons in a geometry. A point, where a cloud starts or ends, becomes a tiny disc."""
    if geometry.geom_type == "Point" and not geometry.is_empty:
        return geometry.buffer(_POINT_RADIUS_M)
    polygons, _ = parts(made_valid(np.array([geometry])), 2)
    return shapely.union_all(polygons) or shapely.Polygon()


def front_speed_m_s(given: float | None, conditions: Conditions) -> float:
    """How fast a cloud that has no times spreads from its release."""
    speed_m_s = given or _FRONT_SPEED * conditions.weather.wind_m_s
    if speed_m_s < _LEAST_SPEED_M_S:
        raise InputError("with no wind, a footprint needs the speed_m_s at which it grows")
    return speed_m_s


def _check_in_metres(outlines: Sequence[BaseGeometry], reading: Reading) -> list[Caution]:
    """The coordinates of a file or a field were checked as it was read."""
    if reading is not FROM_PYTHON:
        return []
    # As one shape, since a cloud may rightly start or end as a speck.
    cautions = check_not_degrees(shapely.GeometryCollection(list(outlines)), advice=_IN_THE_WIND_S_FRAME)
    return [caution.about("the cloud") for caution in cautions]


@checked
class Ellipses(Supplied):
    """A cloud given as one ellipse for each time, on the wind's axis. It changes linearly between them.

    Parameters
    ----------
    time_s
        Two or more times since the release, in seconds, in any order.
    back_m
        At each time, the distance downwind to the ellipse's upwind end, in metres. Upwind of the release is negative.
    front_m
        At each time, the distance downwind to its downwind end, in metres.
    half_width_m
        At each time, half its width across the wind, in metres.
    concentration
        The volume fraction within it, for indoor sources and for `rich`; by default twice the LFL.
    depth_m
        Sources higher than this, in metres, are clear of the cloud. By default those over 3 m are left out.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default flammable. "inert" needs a `concentration`.
    """

    time_s: NonNegativeColumn
    back_m: Column
    front_m: Column
    half_width_m: NonNegativeColumn

    def __post_init__(self) -> None:
        if not len(self.time_s) == len(self.back_m) == len(self.front_m) == len(self.half_width_m):
            raise InputError("time_s, back_m, front_m and half_width_m should be of one length")
        times_seen = set()
        for time_s, back_m, front_m in zip(self.time_s, self.back_m, self.front_m, strict=True):
            if time_s in times_seen:
                raise InputError(f"two rows have time_s = {time_s:g}")
            if back_m > front_m:
                raise InputError(
                    f"at {time_s:g} s, back_m ({back_m:g}) is past front_m ({front_m:g}); upwind is negative"
                )
            times_seen.add(time_s)

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS

    def track(self, conditions: Conditions, reading: Reading = FROM_PYTHON) -> Track:
        count = len(self.time_s)
        check_frames(count, conditions)
        gas = self._even_gas(conditions)
        frames = self._frames()
        cautions = list(gas.cautions)
        if frames.inradius_m[-1] > 0:
            cautions.append(STILL_THERE)
        make_track = partial(
            EllipseTrack,
            frames,
            fraction=np.full(count, gas.fraction),
            lfl=gas.lfl,
            ufl=gas.ufl,
            indoor_caution=gas.indoor_caution,
        )
        description = f"{count} ellipses from {frames.time_s[0]:g} to {frames.time_s[-1]:g} s"
        return self._build(make_track, reading, description, cautions)

    def _frames(self) -> Frames:
        by_time = np.argsort(self.time_s)
        back_m = np.array(self.back_m)[by_time]
        front_m = np.array(self.front_m)[by_time]
        return Frames(
            time_s=np.array(self.time_s)[by_time],
            centre_m=(back_m + front_m) / 2,
            half_length_m=(front_m - back_m) / 2,
            half_width_m=np.array(self.half_width_m)[by_time],
        )


@checked
class Outlines(Supplied):
    """A cloud given as its outline at each of some times. They morph from one to the next.

    Parameters
    ----------
    outlines
        Two or more shapely polygons: a dict by time in seconds, a list of (time, polygon), or a list beside `time_s`.
        They are in metres, with x downwind of the release and y to its left. A point is a cloud of no size.
    time_s
        For a list of polygons: the time of each, in seconds.
    concentration
        The volume fraction within them, for indoor sources and for `rich`; by default twice the LFL.
    depth_m
        Sources higher than this, in metres, are clear of the cloud. By default those over 3 m are left out.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default flammable. "inert" needs a `concentration`.
    """

    outlines: OutlinesByTime
    _: KW_ONLY
    time_s: NonNegativeColumn | None = None

    def __post_init__(self) -> None:
        if isinstance(self.outlines, Mapping):
            if self.time_s is not None:
                raise InputError("time_s is for a list of polygons, and these outlines have their own times")
        elif self.time_s is None or len(self.time_s) != len(self.outlines):
            raise InputError(f"time_s: should have a time for each of the {len(self.outlines)} outlines")
        else:
            _check_distinct(list(self.time_s))

    def _by_time(self) -> Mapping[float, BaseGeometry]:
        if isinstance(self.outlines, Mapping):
            return self.outlines
        assert self.time_s is not None
        return dict(zip(self.time_s, self.outlines, strict=True))

    def depends_on(self, conditions: Conditions) -> DependsOn:
        return DependsOn.GAS

    def track(self, conditions: Conditions, reading: Reading = FROM_PYTHON) -> Track:
        check_frames(len(self.outlines), conditions)
        gas = self._even_gas(conditions)
        by_time = self._by_time()
        times_s = sorted(by_time)
        outlines = [_as_area(by_time[time_s]) for time_s in times_s]
        cautions = [
            *gas.cautions,
            *_check_in_metres(list(by_time.values()), reading),
            *outline_cautions(outlines),
            *on_outline_pieces(outlines, np.array(times_s)),
        ]
        make_track = partial(
            OutlineTrack,
            times_s=np.array(times_s),
            outlines=outlines,
            fraction=gas.fraction,
            lfl=gas.lfl,
            ufl=gas.ufl,
            indoor_caution=gas.indoor_caution,
        )
        description = f"{len(times_s)} outlines from {times_s[0]:g} to {times_s[-1]:g} s"
        return self._build(make_track, reading, description, cautions)


@checked
class Footprint(Supplied):
    """A cloud given as one LFL contour. A front spreads from the release, and each point stays covered a while.

    Give `duration_s`, `speed_m_s` or both.

    Parameters
    ----------
    outline
        A shapely polygon in metres, with x downwind of the release and y to its left.
    duration_s
        How long each point stays covered, in seconds. By default the cloud ends once it is fully grown.
    speed_m_s
        The speed of the front, in m/s; by default half the wind.
    concentration
        The volume fraction within it, for indoor sources and for `rich`; by default twice the LFL.
    depth_m
        Sources higher than this, in metres, are clear of the cloud. By default those over 3 m are left out.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default flammable. "inert" needs a `concentration`.
    """

    outline: Geometry
    duration_s: Positive | None = None
    speed_m_s: Positive | None = None

    def __post_init__(self) -> None:
        if self.duration_s is None and self.speed_m_s is None:
            raise InputError("a footprint with no times needs duration_s, or the speed_m_s at which it grows")

    def depends_on(self, conditions: Conditions) -> DependsOn:
        if self.speed_m_s is None:
            return DependsOn.GAS | DependsOn.WIND_SPEED
        return DependsOn.GAS

    def track(self, conditions: Conditions, reading: Reading = FROM_PYTHON) -> Track:
        gas = self._even_gas(conditions)
        speed_m_s = front_speed_m_s(self.speed_m_s, conditions)
        area = _as_area(self.outline)
        cautions = [*gas.cautions, *_check_in_metres([self.outline], reading), *on_outline_pieces([area])]
        if self.duration_s is None:
            text = "the footprint has no duration_s and ends once grown, so the answer is a lower bound"
            cautions.append(Caution("footprint-without-duration", text))
        region = Region(area)
        make_track = partial(
            PassingTrack,
            region,
            speed_m_s=speed_m_s,
            duration_s=self.duration_s or np.inf,
            fraction=lambda x, y: np.full(len(x), float(gas.fraction)),
            over_rich=region if gas.fraction > gas.ufl else None,
            lfl=gas.lfl,
            ufl=gas.ufl,
            indoor_caution=gas.indoor_caution,
        )
        description = f"a footprint of {region.polygon.area:,.0f} m2 that grows at {speed_m_s:g} m/s"
        return self._build(make_track, reading, description, cautions)
