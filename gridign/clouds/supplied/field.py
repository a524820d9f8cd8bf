"""A supplied concentration field or 0/1 mask."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator
from shapely.geometry.base import BaseGeometry

from gridign.base.checked import NonNegative, Number, Positive, checked, keys_set
from gridign.base.plane import LOCAL, Crs, Place
from gridign.clouds.conditions import Conditions, DependsOn, Rich
from gridign.clouds.interface import STILL_THERE, AtOwnHeights, Track
from gridign.clouds.supplied.base import FROM_PYTHON, Levels, Reading, Supplied, check_frames
from gridign.clouds.supplied.field_axes import Axes, axes_from_origin, axes_in_wind, axes_on_map, is_georeferenced
from gridign.clouds.supplied.field_bare import AXES_IN_ORDER, as_array, check_shape, labelled
from gridign.clouds.supplied.field_steady import SteadyGas
from gridign.clouds.supplied.field_values import Concentrations, is_mask
from gridign.clouds.supplied.shapes import Column, Footprint, NonNegativeColumn, Outlines, front_speed_m_s
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.field import FieldTrack
from gridign.clouds.tracks.own_heights import FieldLevels
from gridign.errors import Caution, InputError
from gridign.io.datums import datum_cautions
from gridign.io.guesses import guesses_about, note_guess

if TYPE_CHECKING:
    from gridign.io.fields import FieldReader


@checked
class Field(Supplied):
    """A cloud given as a field of concentration, or as a 0/1 mask, which is read as outlines.

    Parameters
    ----------
    array
        An `xarray.DataArray` over time, y and x, and perhaps height, with its `units`. One with no time is steady.
        Or a bare array in the order (time_s, z, y, x), without any of those that is not given.
    x, y, z, time_s
        The axes of a bare array, in metres and seconds. z is the height.
    frame
        "wind" if x is downwind of the release and y to its left; "map" if the field is fixed to the map. By default
        the map's where the field is georeferenced or has a `crs` or an `origin`, and else the wind's.
    crs
        The CRS of a field in the map's frame; by default its own, or else the site's.
    origin
        The `Place` of the 0, 0 of its axes, such as a corner of the domain. It fixes the field to the map.
    rotation_deg
        With `origin`: the bearing of the y axis, in degrees clockwise from true north; by default 0.
    duration_s
        For a steady field: how long each point stays covered, in seconds.
    speed_m_s
        For a steady field: the speed, in m/s, at which it spreads from the release; by default half the wind.
    height_m
        The level nearest to this height, in metres, stands for the ground; by default 0.
    units
        Of the values, such as "ppm" or "kg m-3"; by default the array's own, and for a bare array a volume fraction.
    concentration
        For a mask only: the volume fraction within it; by default twice the LFL.
    depth_m
        Sources higher than this, in metres, are clear of the cloud. Lower ones meet the field at their own
        height, and its highest level goes on up to this. By default a source is left out if it is over 3 m and above
        the field's levels.
    rich
        Whether gas over the UFL is "inert" or "flammable". By default it is inert in a field, unless the array's own
        `rich` attribute says otherwise, and flammable in a mask.
    """

    array: Annotated[Any, BeforeValidator(as_array)]
    _: KW_ONLY
    x: Column | None = None
    y: Column | None = None
    z: Column | None = None
    time_s: NonNegativeColumn | None = None
    frame: Literal["wind", "map"] | None = None
    crs: Crs | None = None
    origin: Place | None = None
    rotation_deg: Number | None = None
    duration_s: Positive | None = None
    speed_m_s: Positive | None = None
    height_m: NonNegative | None = None
    units: str | None = None

    def __post_init__(self) -> None:
        import xarray

        from gridign.io.fields import FieldReader

        if isinstance(self.array, np.ndarray):
            check_shape(self.array, self._bare_axes())
        elif not isinstance(self.array, xarray.DataArray | FieldReader):  # `File` hands over a reader
            raise InputError(f"array: should be an xarray.DataArray or a NumPy array, not {type(self.array).__name__}")
        elif axes := keys_set(self, *AXES_IN_ORDER):
            raise InputError(f"{axes[0]} is for a bare array: a DataArray has its own axes")
        if self.origin is None and self.rotation_deg is not None:
            raise InputError("rotation_deg turns a field about its origin, which is missing")
        if self.origin is not None and (self.crs or self.frame == "wind"):
            raise InputError('origin fixes a field to the map by itself: leave out crs and frame = "wind"')

    def depends_on(self, conditions: Conditions) -> DependsOn:
        try:
            with guesses_about(self._subject(FROM_PYTHON)):
                is_on_map = self._is_on_map(self._reader())
        except InputError:
            is_on_map = True  # share nothing, and leave it to `track` to say what is wrong
        return field_depends_on(is_on_map=is_on_map, duration_s=self.duration_s, speed_m_s=self.speed_m_s)

    def track(self, conditions: Conditions, reading: Reading = FROM_PYTHON) -> Track:
        with guesses_about(self._subject(reading)):
            reader = self._reader()
            self._check_times(reader, conditions)
            node_count = len(reader.x) * len(reader.y)
            conditions.limits.check("max_cells", node_count, "the number of nodes in a frame", "crop it")
            axes = self._axes(reader, conditions)
            reader.drop_the_ground()
            level = _nearest_level(reader, self.height_m or 0)
            level_m = float(reader.z[level]) if len(reader.z) > 1 else None
            if level_m and self.height_m is None:
                note_guess(f"its level at {level_m:g} m stands for the ground; pick another with height_m")
            reading = replace(reading, anchor=axes.anchor, level_m=level_m).with_cautions(self._axis_cautions(reader))
            if self.origin is None and self._is_on_map(reader):
                reading = reading.with_cautions(datum_cautions(self.crs or reader.crs or LOCAL, conditions.plane))
            if is_mask(reader):
                note_guess("it holds only 0 and 1, so it was taken for a mask of the flammable cloud")
                return self._mask_track(reader, level, axes, conditions, reading)
            return self._concentration_track(reader, level, axes, conditions, reading)

    def _subject(self, reading: Reading) -> str:
        """What guesses are said to be about."""
        return reading.file_name or "the cloud's field"

    def _check_times(self, reader: "FieldReader", conditions: Conditions) -> None:
        if reader.is_steady:
            if self.duration_s is None:
                raise InputError("has no time axis, or only one time: if it is a steady field, give its duration_s")
            return
        if for_steady := keys_set(self, "duration_s", "speed_m_s"):
            raise InputError(f"{for_steady[0]} is for a steady field, and this one has its own times")
        check_frames(len(reader.times), conditions)

    def _axes(self, reader: "FieldReader", conditions: Conditions) -> Axes:
        if self.origin is not None:
            return axes_from_origin(reader, self.origin, self.rotation_deg or 0, conditions)
        if self._is_on_map(reader):
            return axes_on_map(reader, self.crs, conditions)
        return axes_in_wind(reader)

    def _bare_axes(self) -> dict[str, Sequence[float]]:
        return {name: getattr(self, name) for name in keys_set(self, *AXES_IN_ORDER)}

    def _reader(self) -> "FieldReader":
        import xarray

        from gridign.io.fields import FieldReader

        array = labelled(self.array, self._bare_axes()) if isinstance(self.array, np.ndarray) else self.array
        # A reader from `File` knows its file, and can take it to a worker.
        reader = FieldReader(array) if isinstance(array, xarray.DataArray) else array
        if self.units:
            reader.units = self.units
        return reader

    def _is_on_map(self, reader: "FieldReader") -> bool:
        if self.frame is not None:
            return self.frame == "map"
        return bool(self.crs or self.origin) or is_georeferenced(reader)

    def _axis_cautions(self, reader: "FieldReader") -> list[Caution]:
        cautions = list(reader.cautions)
        if reader.is_compass and self.frame is None and not self._is_on_map(reader):
            text = "its axes are named east and north, but were turned with the wind: set frame"
            cautions.append(Caution("compass-axes-turned", text))
        if reader.corner and not self._is_on_map(reader):
            text = "its axes count from its corner, and the release was put there: if it is elsewhere, give origin"
            cautions.append(Caution("release-at-corner", text))
        if self.height_m and not len(reader.z):
            cautions.append(Caution("field-height-ignored", "the field has no height axis, so height_m was not used"))
        return cautions

    def _mask_track(
        self, reader: "FieldReader", level: int, axes: Axes, conditions: Conditions, reading: Reading
    ) -> Track:
        def track_of(outlines: dict[float, BaseGeometry], reading: Reading) -> Track:
            keys: dict[str, Any] = {"rich": self.rich, "concentration": self.concentration, "depth_m": self.depth_m}
            reading = replace(reading, is_mask=True)
            if reader.is_steady:
                (outline,) = outlines.values()
                return Footprint(outline, self.duration_s, self.speed_m_s, **keys).track(conditions, reading)
            return Outlines(outlines, **keys).track(conditions, reading)

        def at_height(height_m: float) -> Track:
            outlines, _ = _mask_outlines(reader, _nearest_level(reader, height_m), axes)
            return track_of(outlines, reading)

        at_ground, cautions = _mask_outlines(reader, level, axes)
        with_levels = _with_levels(reading, reader, at_height, FieldLevels(reader.z, at_height).nearest)
        return track_of(at_ground, with_levels.with_cautions(cautions))

    def _concentration_track(
        self, reader: "FieldReader", level: int, axes: Axes, conditions: Conditions, reading: Reading
    ) -> Track:
        if self.concentration is not None:
            raise InputError("concentration is for outlines and masks; a field has its own")
        concentrations = Concentrations(reader, axes, conditions)
        ufl = conditions.ufl(self.rich or _own_rich(reader))
        if self.duration_s is not None:
            speed_m_s = front_speed_m_s(self.speed_m_s, conditions)
            gas = SteadyGas(speed_m_s=speed_m_s, duration_s=self.duration_s, lfl=conditions.lfl, ufl=ufl)
            return self._steady_track(reader, level, concentrations, gas, reading)
        frames, cautions = concentrations.at_ground(level)
        times_s = frames.times_s
        description = (
            f"field '{reader.name}' in units '{reader.units}': "
            f"{len(times_s)} frames of {len(axes.x)} x {len(axes.y)} nodes from {times_s[0]:g} to {times_s[-1]:g} s"
        )
        make_track = partial(FieldTrack, lfl=conditions.lfl, ufl=ufl)

        def at_height(height_m: float) -> Track:
            return make_track(concentrations.at_height(height_m))

        reading = _with_levels(reading, reader, at_height, FieldLevels(reader.z, at_height).between)
        at_ground = partial(make_track, frames, mass_kg=concentrations.flammable_mass(self.depth_m))
        return self._build(at_ground, reading, description, cautions)

    def _steady_track(
        self, reader: "FieldReader", level: int, concentrations: Concentrations, gas: SteadyGas, reading: Reading
    ) -> Track:
        def at_height(height_m: float) -> Track:
            (fractions,) = concentrations.at_height(height_m).read_whole()
            return gas.track_of(fractions)()

        frames, cautions = concentrations.at_ground(level)
        (at_ground,) = frames.read_whole()
        description = (
            f"steady field '{reader.name}' in units '{reader.units}': {len(reader.x)} x {len(reader.y)} nodes, "
            f"filled at {gas.speed_m_s:g} m/s and covered for {gas.duration_s:g} s"
        )
        cautions = [caution for caution in cautions if caution != STILL_THERE]  # its duration ends it
        at_own_heights = partial(FieldLevels(reader.z, at_height).steady_between, gas.speed_m_s, gas.duration_s)
        reading = _with_levels(reading, reader, at_height, at_own_heights)
        return self._build(gas.track_of(at_ground), reading, description, cautions)


def field_depends_on(*, is_on_map: bool, duration_s: float | None, speed_m_s: float | None) -> DependsOn:
    """What the track of a field with these keys depends on."""
    depends_on = DependsOn.GAS | DependsOn.AIR_TEMPERATURE  # a density is converted at the air's temperature
    if is_on_map:
        depends_on |= DependsOn.PLACE
    if duration_s is not None and speed_m_s is None:
        depends_on |= DependsOn.WIND_SPEED
    return depends_on


def _nearest_level(reader: "FieldReader", height_m: float) -> int:
    if not len(reader.z):
        return 0
    return int(np.abs(reader.z - height_m).argmin())


def _with_levels(
    reading: Reading, reader: "FieldReader", at_height: Callable[[float], Track], at_own_heights: AtOwnHeights
) -> Reading:
    """One level alone says nothing of the cloud's depth."""
    if len(reader.z) <= 1:
        return reading
    return replace(reading, levels=Levels(at_height, at_own_heights, top_m=float(reader.z.max())))


def _mask_outlines(reader: "FieldReader", level: int, axes: Axes) -> tuple[dict[float, BaseGeometry], list[Caution]]:
    """One level of a mask, by time, and what is doubtful about it."""
    outlines = {}
    reaches_border = False
    for time_s, frame in zip(reader.times, reader.frames(level), strict=True):
        is_set = frame == 1
        reaches_border |= bool(is_set[[0, -1]].any() or is_set[:, [0, -1]].any())
        # The outline passes halfway between a node that is set and one that is not.
        outlines[float(time_s)] = Surface(is_set - 0.5, axes.x, axes.y).outline()
    if reaches_border:
        return outlines, [Caution("cloud-at-border", "the mask is set at its border, so the answer is a lower bound")]
    return outlines, []


def _own_rich(reader: "FieldReader") -> Rich:
    """A field that gridign wrote says how its cloud treated over-rich gas."""
    return "flammable" if reader.attrs.get("rich") == "flammable" else "inert"
