"""One small site with a place on the earth, and ways to write it in any CRS."""

import numpy as np
import pyogrio
import pyproj
import shapely

LON, LAT = 21.0, 60.5
TRUE = f"+proj=tmerc +lat_0={LAT} +lon_0={LON} +datum=WGS84"
"""Metres from LON, LAT, with y to true north."""
FEET = "+proj=utm +zone=33 +datum=WGS84 +units=us-ft"
"""Grid north is 5 degrees from true north here."""
PLOTS = {
    "works": shapely.box(-40, -20, 160, 100),
    "homes": shapely.box(200, 25, 500, 200) - shapely.box(300, 30, 340, 45),
}
"""By land use, in the CRS `TRUE`."""


def in_crs(shape, crs):
    """A shape in true metres, moved to another CRS by pyproj alone."""
    transformer = pyproj.Transformer.from_crs(TRUE, crs, always_xy=True)
    return shapely.transform(shape, lambda xy: np.column_stack(transformer.transform(*xy.T)))


def vector(name, crs="EPSG:4326", plots=PLOTS, field="use", **keys):
    """Write the plots to a vector file in the format that its name implies, and give that name back."""
    shapes = shapely.to_wkb([in_crs(shape, crs) for shape in plots.values()])
    uses = np.array(list(plots), object)
    if name.endswith(".gdb"):
        keys["driver"] = "OpenFileGDB"
    pyogrio.raw.write(name, shapes, [uses], [field], geometry_type="Polygon", crs=crs, **keys)
    return name
