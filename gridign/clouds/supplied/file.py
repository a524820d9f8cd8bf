"""A cloud from a file: NetCDF, a table of ellipses or of footprints, or outlines in any vector format.

A file is read into one of the other supplied clouds, which then builds the track.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from gridign.base.checked import Bearing, NonNegative, Positive, checked, stated
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Track
from gridign.clouds.supplied.base import Reading, Supplied
from gridign.clouds.supplied.field import Field, field_depends_on
from gridign.clouds.supplied.field_axes import is_georeferenced
from gridign.clouds.supplied.file_outlines import read_georeference, read_outlines
from gridign.clouds.supplied.file_tables import CloudTable, read_cloud_table
from gridign.clouds.supplied.shapes import Ellipses, Footprint, Outlines
from gridign.errors import InputError, located
from gridign.io.files import stamp
from gridign.io.guesses import cached_with_guesses, guesses_about, note_guess
from gridign.io.in_memory import InMemory
from gridign.io.layers import Layer
from gridign.io.objects import CloudOrFile

if TYPE_CHECKING:
    from gridign.io.fields import FieldReader


_SUPPLIED_KEYS = ("rich", "concentration", "depth_m")
_FIELD_KEYS = ("frame", "crs", "origin", "rotation_deg", "duration_s", "speed_m_s", "height_m", "units")
_FOOTPRINT_KEYS = ("duration_s", "speed_m_s")
_VECTOR_KEYS = ("name", "layer", "crs", "metres_per_unit", "origin", "rotation_deg", "from_deg")


@checked
class File(Supplied, Layer):
    """A cloud from another program's file. Its kind comes from its name, and for a table from its columns.

    A key that the kind of file has no use for is an error.

    Parameters
    ----------
    file
        The path of a NetCDF field, a table of ellipses or of footprints, or outlines in any vector format. Or
        the same as an object: a DataArray or a Dataset, a DataFrame, or a GeoDataFrame.
    frame
        "wind" turns the cloud with the wind, and "map" fixes it to the map. By default the map's where the file is
        georeferenced, and else the wind's.
    variable
        NetCDF: the name of the concentration; by default the only likely one.
    height_m
        NetCDF: the level nearest to this height, in metres, stands for the ground; by default 0.
    units
        NetCDF: the units of the values, such as "ppm"; by default the file's own.
    name
        Vector files: picks the outlines whose name is, or else holds, this text; by default all.
    duration_s
        Footprints and steady fields: how long each point stays covered, in seconds. By default a footprint ends once
        it is fully grown. A table's own column overrides it.
    speed_m_s
        Footprints and steady fields: the speed of the front, in m/s; by default half the wind. A table's own column
        overrides it.
    from_deg
        Georeferenced outlines: the wind for which they were drawn, in degrees clockwise from true north; by default
        judged from where they lie.
    sheet
        Workbooks: the sheet to read; by default the first that has the columns.
    layer
        Vector files: the layer to read, of several.
    crs
        The CRS of a field or a vector file; by default the file's own.
    metres_per_unit
        Drawings: the length of one unit, in metres.
    origin
        Drawings and fields: the `Place` of their 0, 0.
    rotation_deg
        Drawings and fields: the bearing of the y axis, in degrees clockwise from true north; by default 0.
    concentration
        The volume fraction within a cloud that is only an outline or a mask; by default twice the LFL.
    depth_m
        Sources higher than this, in metres, are clear of the cloud. Lower ones still meet a field at their own
        height. By default those over 3 m are left out, unless a field has levels up to their height.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default inert in a field, and else flammable.
    """

    file: CloudOrFile
    _: KW_ONLY
    frame: Literal["wind", "map"] | None = None
    variable: str | None = None
    height_m: NonNegative | None = None
    units: str | None = None
    name: str | None = None
    duration_s: Positive | None = None
    speed_m_s: Positive | None = None
    from_deg: Bearing | None = None
    sheet: str | None = None

    @property
    def is_summary(self) -> bool:
        """Whether the file has its own rows for each release and weather."""
        with located(self.file):
            return self.is_table and read_cloud_table(self.file, self.sheet).is_summary

    def depends_on(self, conditions: Conditions) -> DependsOn:
        # Footprints are the only outlines that need the wind's speed, and in a table they always come by release.
        if self.is_table:
            if self.is_summary:
                return DependsOn.GAS | DependsOn.WIND_SPEED | DependsOn.RELEASE_NAME | DependsOn.WEATHER_NAME
            return DependsOn.GAS
        is_fixed = self._is_fixed_to_map(conditions)
        if self.is_field:
            return field_depends_on(is_on_map=is_fixed, duration_s=self.duration_s, speed_m_s=self.speed_m_s)
        # Outlines that turn with the wind may still be georeferenced, and are then measured from the release.
        place = DependsOn.PLACE if is_fixed else DependsOn.FIRST_PLACE
        return DependsOn.GAS | DependsOn.WIND_SPEED | place

    def _is_fixed_to_map(self, conditions: Conditions) -> bool:
        """For a field or a vector file. With no `frame`, only the file itself can say."""
        if self.frame is not None:
            return self.frame == "map"
        try:
            if self.is_field:
                with guesses_about(self.file):
                    return bool(self.crs or self.origin) or self._holds_georeferenced_field()
            return read_georeference(self, conditions.limits).is_on_map(conditions)
        except (InputError, OSError):
            return True  # share nothing, and leave it to `track` to say what is wrong

    def _holds_georeferenced_field(self) -> bool:
        if isinstance(self.file, InMemory):  # a cache would keep it in memory
            return is_georeferenced(_open_field(self.file, self.variable))
        return _is_georeferenced_field(self.file, self.variable, stamp(self.file))

    def track(self, conditions: Conditions) -> Track:
        reading = Reading(file_name=self.file.name)
        with located(self.file), guesses_about(self.file):
            if self.is_field:
                return self._field_track(conditions, reading)
            if self.is_table:
                return self._table_track(conditions, reading)
            return self._vector_track(conditions, reading)

    def _keys_for(self, kind: str, handed_on: Sequence[str] = (), used_here: Sequence[str] = ()) -> dict[str, Any]:
        """The keys to hand on to the cloud that the file holds. One that this kind has no use for is an error."""
        known = {"file", "frame", *_SUPPLIED_KEYS, *handed_on, *used_here}
        useless = [key for key in stated(self) if key not in known]
        if useless:
            raise InputError(f"{useless[0]} does not apply to {kind}")
        return {key: getattr(self, key) for key in (*_SUPPLIED_KEYS, *handed_on)}

    def _field_track(self, conditions: Conditions, reading: Reading) -> Track:
        keys = self._keys_for("a NetCDF field", _FIELD_KEYS, used_here=["variable"])
        return Field(_open_field(self.file, self.variable), **keys).track(conditions, reading)

    def _table_track(self, conditions: Conditions, reading: Reading) -> Track:
        table = read_cloud_table(self.file, self.sheet)
        if self.frame == "map":
            raise InputError("a table of ellipses is always in the wind's frame")
        rows = table.rows_for(conditions)
        if table.holds_footprints:
            (row,) = rows
            return self._footprint_row_track(table, row, conditions, reading)
        columns: dict[str, Any] = table.ellipse_columns(rows)
        keys = self._keys_for("a table of ellipses", used_here=["sheet"])
        return Ellipses(**columns, **keys).track(conditions, reading)

    def _footprint_row_track(self, table: CloudTable, row: int, conditions: Conditions, reading: Reading) -> Track:
        keys = self._keys_for("a table of footprints", _FOOTPRINT_KEYS, used_here=["sheet"])
        keys.update(table.footprint_timing(row))
        ellipse = table.footprint_ellipse(row)
        if ellipse.is_empty:
            keys["duration_s"] = 1.0  # there is no cloud in this weather, and the row's duration may be 0
        with located(table.line_of(row)):
            return Footprint(ellipse.polygon(), **keys).track(conditions, reading)

    def _vector_track(self, conditions: Conditions, reading: Reading) -> Track:
        found = read_outlines(
            self,
            conditions,
            said_on_map=self.frame == "map",
            name=self.name,
            from_deg=self.from_deg,
            is_timed_by_keys=self.duration_s is not None or self.speed_m_s is not None,
        )
        reading = reading.with_cautions(found.cautions)
        if self.frame != "wind":
            reading = replace(reading, anchor=found.to_plane)
        elif found.to_plane is not None and self.from_deg is None:
            note_guess(f"from where it lies, it was drawn for a wind from {found.from_deg:.0f}°; else give from_deg")
        if found.times is None:
            outline = found.as_one()
            keys = self._keys_for("a footprint", _FOOTPRINT_KEYS, used_here=_VECTOR_KEYS)
            return Footprint(outline, **keys).track(conditions, reading)
        outlines = found.by_time()
        keys = self._keys_for("outlines with a time_s", used_here=_VECTOR_KEYS)
        return Outlines(outlines, **keys).track(conditions, reading)


def _open_field(path: Path | InMemory, variable: str | None) -> "FieldReader":
    from gridign.io.fields import FieldReader, open_field

    return FieldReader(open_field(path, variable), path if isinstance(path, Path) else None)


@cached_with_guesses(maxsize=256)
def _is_georeferenced_field(path: Path, variable: str | None, version: object) -> bool:
    """A screening asks in every release and weather, so the file is opened again only if its version has changed."""
    return is_georeferenced(_open_field(path, variable))
