"""A supplied concentration field or 0/1 mask."""

from collections.abc import Callable
from dataclasses import KW_ONLY, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from shapely.geometry.base import BaseGeometry

from gridign.base.checked import NonNegative, checked
from gridign.base.plane import Crs
from gridign.clouds.conditions import Conditions, DependsOn, Rich
from gridign.clouds.interface import Track
from gridign.clouds.supplied.base import FROM_PYTHON, Levels, Reading, Supplied, check_frames
from gridign.clouds.supplied.field_axes import Axes, axes_in_wind, axes_on_map, is_georeferenced
from gridign.clouds.supplied.field_values import Concentrations, is_mask
from gridign.clouds.supplied.shapes import Outlines
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.field import FieldTrack
from gridign.errors import Caution, InputError

if TYPE_CHECKING:
    from gridign.io.fields import FieldReader

FIELD_IN_WIND = DependsOn.GAS | DependsOn.AIR_TEMPERATURE
"""A field in kg/m3 is converted at the air's temperature."""
FIELD_ON_MAP = FIELD_IN_WIND | DependsOn.PLACE


@checked
class Field(Supplied):
    """A cloud given as a field of concentration, or as a 0/1 mask, which is read as outlines.

    Parameters
    ----------
    array
        An `xarray.DataArray` over time, y and x, and perhaps height, with its `units`.
    frame
        "wind" if x is downwind of the release and y to its left; "map" if the field is fixed to the map. By default
        the map's where the field is georeferenced or has a `crs`, and else the wind's.
    crs
        The CRS of a field in the map's frame; by default its own, or else the site's.
    height_m
        The level nearest to this height, in metres, stands for the ground; by default 0.
    units
        Of the values, such as "ppm" or "kg m-3"; by default the array's own.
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

    array: Any
    _: KW_ONLY
    frame: Literal["wind", "map"] | None = None
    crs: Crs | None = None
    height_m: NonNegative | None = None
    units: str | None = None

    def __post_init__(self) -> None:
        import xarray

        from gridign.io.fields import FieldReader

        # `File` hands over a reader, which knows the file and can take it to a worker.
        if not isinstance(self.array, xarray.DataArray | FieldReader):
            raise InputError(f"array: should be an xarray.DataArray, not {type(self.array).__name__}")

    def depends_on(self, conditions: Conditions) -> DependsOn:
        try:
            is_on_map = self._is_on_map(self._reader())
        except InputError:
            is_on_map = True  # share nothing, and leave it to `track` to say what is wrong
        return FIELD_ON_MAP if is_on_map else FIELD_IN_WIND

    def track(self, conditions: Conditions, reading: Reading = FROM_PYTHON) -> Track:
        reader = self._reader()
        check_frames(len(reader.times), conditions)
        conditions.limits.check("max_cells", len(reader.x) * len(reader.y), "the number of nodes in a frame", "crop it")
        axes = axes_on_map(reader, self.crs, conditions) if self._is_on_map(reader) else axes_in_wind(reader)
        level = _nearest_level(reader, self.height_m or 0)
        level_m = float(reader.z[level]) if len(reader.z) > 1 else None
        reading = replace(reading, anchor=axes.anchor, level_m=level_m).with_cautions(self._axis_cautions(reader))
        if is_mask(reader):
            return self._mask_track(reader, level, axes, conditions, reading)
        return self._concentration_track(reader, level, axes, conditions, reading)

    def _reader(self) -> "FieldReader":
        import xarray

        from gridign.io.fields import FieldReader

        reader = FieldReader(self.array) if isinstance(self.array, xarray.DataArray) else self.array
        if self.units:
            reader.units = self.units
        return reader

    def _is_on_map(self, reader: "FieldReader") -> bool:
        if self.frame is not None:
            return self.frame == "map"
        return bool(self.crs) or is_georeferenced(reader)

    def _axis_cautions(self, reader: "FieldReader") -> list[Caution]:
        cautions = list(reader.cautions)
        if reader.is_compass and self.frame is None and not self._is_on_map(reader):
            text = "its axes are named east and north, but were turned with the wind: set frame"
            cautions.append(Caution("compass-axes-turned", text))
        if self.height_m and not len(reader.z):
            cautions.append(Caution("field-height-ignored", "the field has no height axis, so height_m was not used"))
        return cautions

    def _mask_track(
        self, reader: "FieldReader", level: int, axes: Axes, conditions: Conditions, reading: Reading
    ) -> Track:
        def track_of(outlines: dict[float, BaseGeometry], reading: Reading) -> Track:
            cloud = Outlines(outlines, rich=self.rich, concentration=self.concentration, depth_m=self.depth_m)
            return cloud.track(conditions, replace(reading, is_mask=True))

        def at_height(height_m: float) -> Track:
            outlines, _ = _mask_outlines(reader, _nearest_level(reader, height_m), axes)
            return track_of(outlines, reading)

        at_ground, cautions = _mask_outlines(reader, level, axes)
        return track_of(at_ground, _with_levels(reading, reader, at_height).with_cautions(cautions))

    def _concentration_track(
        self, reader: "FieldReader", level: int, axes: Axes, conditions: Conditions, reading: Reading
    ) -> Track:
        if self.concentration is not None:
            raise InputError("concentration is for outlines and masks; a field has its own")
        concentrations = Concentrations(reader, axes, conditions)
        ufl = conditions.ufl(self.rich or _own_rich(reader))
        frames, cautions = concentrations.at_ground(level)
        times_s = frames.times_s
        description = (
            f"field '{reader.name}' in units '{reader.units}': "
            f"{len(times_s)} frames of {len(axes.x)} x {len(axes.y)} nodes from {times_s[0]:g} to {times_s[-1]:g} s"
        )
        make_track = partial(FieldTrack, lfl=conditions.lfl, ufl=ufl)

        def at_height(height_m: float) -> Track:
            return make_track(concentrations.at_height(height_m))

        reading = _with_levels(reading, reader, at_height)
        at_ground = partial(make_track, frames, mass_kg=concentrations.flammable_mass(self.depth_m))
        return self._build(at_ground, reading, description, cautions)


def _nearest_level(reader: "FieldReader", height_m: float) -> int:
    if not len(reader.z):
        return 0
    return int(np.abs(reader.z - height_m).argmin())


def _with_levels(reading: Reading, reader: "FieldReader", at_height: Callable[[float], Track]) -> Reading:
    """One level alone says nothing of the cloud's depth."""
    if len(reader.z) <= 1:
        return reading
    return replace(reading, levels=Levels(at_height, top_m=float(reader.z.max())))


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
