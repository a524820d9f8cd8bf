"""An aerial photograph or a scanned plan, to lie under a site's maps."""

import os
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from pydantic import BeforeValidator

from gridign.base.arrays import Bounds
from gridign.base.checked import Number, Positive, checked
from gridign.base.plane import Crs, Place, Plane
from gridign.errors import InputError, listed
from gridign.io.files import LocalFile
from gridign.io.formats import GEOTIFF, format_of, suffixes
from gridign.io.layers import Layer

if TYPE_CHECKING:
    from gridign.io.pictures import PlacedPicture


@checked
class Picture:
    """A picture of the site, such as an aerial photograph or a plot plan. It is only drawn, and changes no number.

    Parameters
    ----------
    file
        A GeoTIFF; or a PNG, JPEG or TIFF, with a world file beside it or with `metres_per_pixel`.
    credit
        Whom it is from, to be written on every map. By default nobody.
    crs
        Of its georeference, such as "EPSG:27700". By default the file's own, or else the site's.
    metres_per_pixel
        The side of a pixel, in m, for a picture that has no georeference. Any that it has is then passed over.
    origin
        With `metres_per_pixel`: the Place of its lower left corner. On a site in plain metres, by default 0, 0.
    rotation_deg
        With `metres_per_pixel`: the bearing of its upward direction, clockwise from true north. By default 0.
    """

    file: LocalFile
    _: KW_ONLY
    credit: str | None = None
    crs: Crs | None = None
    metres_per_pixel: Positive | None = None
    origin: Place | None = None
    rotation_deg: Number | None = None

    def __post_init__(self) -> None:
        file_format = format_of(self.file)
        if file_format.kind != "picture" and file_format.driver != GEOTIFF.driver:
            readable = listed([".tif", *suffixes("picture")])
            raise InputError(f"{self.file}: is not a picture that can be read; use {readable}")
        if self.metres_per_pixel is None:
            if self.origin is not None or self.rotation_deg is not None:
                raise InputError("origin and rotation_deg need metres_per_pixel")
        elif self.crs is not None:
            raise InputError("give either crs or metres_per_pixel")

    def read(self, plane: Plane, bounds: Bounds) -> "PlacedPicture":
        """The part that lies within some `bounds` of the `plane`."""
        from gridign.io.pictures import read_picture  # it loads GDAL

        layer = Layer(
            self.file,
            crs=self.crs,
            metres_per_unit=self.metres_per_pixel,
            origin=self.origin,
            rotation_deg=self.rotation_deg,
        )
        return read_picture(layer, plane, bounds)


def _file_as_table(given: object) -> object:
    return {"file": given} if isinstance(given, str | os.PathLike) else given


if TYPE_CHECKING:
    PictureOrFile: TypeAlias = Picture | Any
else:
    PictureOrFile = Annotated[Picture, BeforeValidator(_file_as_table, json_schema_input_type=Picture | str)]
