"""A map as a picture that knows where the plane lies on it, so that SVG can be laid over it."""

import base64
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
import xarray as xr
from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.base.geometry import LINES, POLYGONS, parts
from gridign.report.figures import png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SIMPLIFIED_PX = 0.3


class Backdrop(NamedTuple):
    """Pixels are counted from the top left corner, as in SVG."""

    png_base64: str
    width_px: int
    height_px: int
    frame_m: Floats
    """The north-west and south-east corners of the map's frame, on the plane."""
    frame_px: Floats
    """The same corners in the picture."""

    def to_pixels(self, xy_m: Floats) -> Floats:
        share_of_frame = (xy_m - self.frame_m[0]) / (self.frame_m[1] - self.frame_m[0])
        return self.frame_px[0] + share_of_frame * (self.frame_px[1] - self.frame_px[0])

    def covers(self, shape: BaseGeometry) -> bool:
        return shapely.box(*self.frame_m.ravel()).covers(shape)

    def svg_path(self, shape: BaseGeometry) -> str:
        """The lines and areas of a shape on the plane, as the `d` of a path."""
        in_pixels = shapely.transform(shape, self.to_pixels).simplify(_SIMPLIFIED_PX)
        lines = [_stroke(line) for line in parts(in_pixels, LINES).shapes]
        rings = [f"{_stroke(ring)}Z" for ring in shapely.get_rings(parts(in_pixels, POLYGONS).shapes)]
        return "".join(lines + rings)


def _stroke(line: BaseGeometry) -> str:
    return "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line.coords)


def backdrop(draw_map: Callable[..., object], result: xr.Dataset, title: str | None = None) -> Backdrop:
    """`draw_map` is one of the maps of `gridign.plot`. A `title` takes the place of its own."""
    from gridign.plot.style import set_title

    corners = {}

    def draw_and_watch(ax: "Axes") -> None:
        def note_corners(_event: object) -> None:
            # Trimming the margins moves the axes, and only while the figure is saved. That is its last drawing.
            (west, east), (south, north) = ax.get_xlim(), ax.get_ylim()
            corners["m"] = np.array([[west, north], [east, south]])
            corners["px_from_bottom"] = ax.transData.transform(corners["m"])

        draw_map(result, ax=ax)
        if title:
            set_title(ax, title)
        ax.figure.canvas.mpl_connect("draw_event", note_corners)

    picture = png(draw_and_watch, tall=True)
    width_px, height_px = np.frombuffer(picture, ">u4", count=2, offset=16).tolist()  # from the PNG's header
    x_px, up_px = corners["px_from_bottom"].T
    return Backdrop(
        png_base64=base64.b64encode(picture).decode(),
        width_px=width_px,
        height_px=height_px,
        frame_m=corners["m"],
        frame_px=np.column_stack([x_px, height_px - up_px]),
    )
