"""A supplied concentration field or 0/1 mask: its units, its level and its place on the map."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import KW_ONLY
from typing import Any, Literal

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import NonNegative, checked
from gridign.base.plane import LOCAL, LON_LAT, is_geographic, parse_crs
from gridign.clouds.interface import Conditions, Track
from gridign.clouds.supplied.shapes import Outlines, Supplied, check_frames
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.field import FieldTrack
from gridign.errors import InputError
from gridign.physics.fuels import AIR_G_MOL, gas_density


@checked
class Field(Supplied):
    """An `xarray.DataArray` over time, y and x, and perhaps height, with its `units`."""

    array: Any
    _: KW_ONLY
    frame: Literal["wind", "map"] | None = None
    crs: str | None = None
    """Of a field in the map's frame; by default the site's."""
    height_m: NonNegative | None = None
    """The level nearest to this stands for the ground."""
    units: str | None = None
    """Overrides the array's own."""

    def key(self, conditions: Conditions) -> Hashable:
        at = conditions.at if self.frame == "map" else None
        return id(self), conditions.given_fuel, conditions.lfl_fraction, conditions.weather.air_k, at

    def track(self, conditions: Conditions) -> Track:
        import xarray

        from gridign.io.fields import FieldReader

        reader = FieldReader(self.array) if isinstance(self.array, xarray.DataArray) else self.array
        if not isinstance(reader, FieldReader):
            raise InputError(f"a field should be an xarray.DataArray, not {type(reader).__name__}")
        reader.units = self.units or reader.units
        check_frames(len(reader.times), conditions)
        conditions.limits.check("max_cells", len(reader.x) * len(reader.y), "the number of nodes in a frame", "crop it")
        x, y, anchor = self._axes(reader, conditions)
        level = int(np.abs(reader.z - (self.height_m or 0)).argmin()) if len(reader.z) else 0
        if _is_mask(reader, level):
            track = self._mask(reader, level, x, y, conditions)
        else:
            track = self._concentrations(reader, level, x, y, conditions)
        if self.height_m and not len(reader.z):
            track.notes.append("the field has no height axis, so height_m was not used")
        track.anchor, track.notes = anchor, reader.notes + track.notes
        track.description += f" at {reader.z[level]:g} m up" * (len(reader.z) > 1) if len(reader.z) else ""
        return track

    def _axes(self, reader: Any, conditions: Conditions) -> tuple[Floats, Floats, Floats | None]:
        """In true metres from the release; for the map's frame, with the matrix to the plane."""
        if (self.frame or ("map" if reader.geographic or self.crs or reader.crs else "wind")) == "wind":
            if reader.geographic:
                raise InputError('its axes are lon and lat, so it needs frame = "map"')
            if max(reader.x[0], -reader.x[-1], reader.y[0], -reader.y[-1]) > 20_000:
                raise InputError(
                    'its axes are far from the release at 0, 0: if they are map coordinates, set frame = "map"'
                )
            if reader.is_compass and self.frame is None:
                reader.notes.append("its axes are named east and north, but were turned with the wind: set frame")
            return reader.x, reader.y, None
        crs = self.crs or reader.crs or (LON_LAT if reader.geographic else conditions.plane.site_crs)
        if is_geographic(crs) != reader.geographic:
            raise InputError("its axes are not in the site's units: give the cloud its crs")
        unit = (
            1.0
            if crs == LOCAL or reader.geographic or not reader.has_length_unit
            else parse_crs(crs).axis_info[0].unit_conversion_factor
        )
        at = np.array(conditions.at)
        affine = conditions.plane.affine(crs, at)
        origin, scale = np.linalg.solve(affine[:, :2], at - affine[:, 2]), np.hypot(*affine[:, :2])
        x, y = (reader.x / unit - origin[0]) * scale[0], (reader.y / unit - origin[1]) * scale[1]
        if max(x[0], -x[-1], y[0], -y[-1]) > 20_000:
            raise InputError("it lies far from the release: check its crs, and the order of x and y")
        return x, y, np.column_stack([affine[:, :2] / scale, at])

    def _mask(self, reader: Any, level: int, x: Floats, y: Floats, conditions: Conditions) -> Track:
        outlines, at_border = {}, False
        for t, frame in zip(reader.times, reader.frames(level), strict=True):
            inside = frame == 1
            at_border |= bool(inside[[0, -1]].any() or inside[:, [0, -1]].any())
            outlines[float(t)] = Surface(inside - 0.5, x, y).outline()
        keys: dict[str, Any] = {"rich": self.rich, "concentration": self.concentration, "depth_m": self.depth_m}
        track = Outlines(outlines, **keys).track(conditions)
        track.notes += ["the mask is set at its border, so the answer is a lower bound"] * at_border
        track.description = f"a 0/1 mask, as {track.description}"
        return track

    def _concentrations(self, reader: Any, level: int, x: Floats, y: Floats, conditions: Conditions) -> Track:
        if self.concentration is not None:
            raise InputError("concentration is for outlines and masks; a field has its own")
        kind, factor = reader.measure()
        to_fraction, gaps = _converter(kind, factor, conditions), Counter[int]()
        # Near a cold source, kg/m3 can pass the density that the pure gas has at the air's temperature.
        most = 4 if kind == "density" else 1.001
        ufl = conditions.ufl(self.rich or ("flammable" if reader.attrs.get("rich") == "flammable" else "inert"))

        def cleaned(level: int, first: int, stop: int | None) -> Iterator[Any]:
            for frame in reader.frames(level, first, stop):
                low, high = frame.min(), frame.max()
                if not high < 1e30:  # NaN, or NetCDF's default fill
                    gaps[level] += 1
                    frame = np.where(np.abs(frame) < 1e30, frame, 0)
                    low, high = frame.min(), frame.max()
                for value in (float(low), float(high)):
                    if not -0.01 <= to_fraction(value) <= most:
                        raise InputError(
                            f"holds {value:g}, impossible in units '{reader.units}': check units and fill value"
                        )
                yield frame

        def between(lower: int, upper: int, share: float) -> FieldTrack:
            def read(first: int, stop: int | None) -> Iterator[Any]:
                if not share:
                    return cleaned(lower, first, stop)
                pairs = zip(cleaned(lower, first, stop), cleaned(upper, first, stop), strict=True)
                return ((1 - share) * below + share * above for below, above in pairs)

            return FieldTrack(
                reader.times, x, y, read, lambda c: np.minimum(to_fraction(c), 1), lfl=conditions.lfl, ufl=ufl
            )

        track = between(level, level, 0.0)
        if gaps.get(level) == len(reader.times) and not any(np.isfinite(frame).any() for frame in reader.frames(level)):
            raise InputError("has no values: they are all missing")
        if gaps:
            track.notes.append("the field has missing values, which were taken as clean air")
        if len(reader.z) > 1:
            order = np.argsort(reader.z)

            def aloft(z: float) -> FieldTrack:
                place = float(np.interp(z, reader.z[order], np.arange(len(order))))
                return between(order[int(place)], order[min(int(place) + 1, len(order) - 1)], place % 1)

            track.aloft, track.known_to_m = aloft, float(reader.z.max())
        shape = (
            f"{len(reader.times)} frames of {len(x)} x {len(y)} nodes "
            f"from {reader.times[0]:g} to {reader.times[-1]:g} s"
        )
        return self._finished(track, f"field '{reader.name}' in units '{reader.units}': {shape}")


def _is_mask(reader: Any, level: int) -> bool:
    if reader.units.lower() not in ("", "1", "-", "none", "mask", "flag", "bool", "boolean"):
        return False
    return all(((frame == 0) | (frame == 1) | (frame != frame)).all() for frame in reader.frames(level))


def _converter(kind: str, factor: float, conditions: Conditions) -> Callable[[Any], Any]:
    """From the file's values to volume fractions."""
    if kind == "mass":
        ratio = conditions.fuel.need("molar_mass_g_mol") / AIR_G_MOL
        return lambda c: factor * c / (1 + (ratio - 1) * (1 - np.clip(factor * c, 0, 1)))
    if kind == "density":
        factor /= gas_density(conditions.fuel.need("molar_mass_g_mol"), conditions.weather.air_k)
    elif kind == "lfl":
        factor *= conditions.fuel.need("lfl")
    return lambda c: factor * c
