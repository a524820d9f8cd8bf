"""One small site with a place on the earth, and ways to write it in any CRS."""

import numpy as np
import pyogrio
import pyproj
import shapely

LON, LAT = 21.0, 60.5
TRUE = f"+proj=tmerc +lat_0={LAT} +lon_0={LON} +datum=WGS84"
FEET = "+proj=utm +zone=33 +datum=WGS84 +units=us-ft"
"""Grid north is 5 degrees from true north here."""
PLOTS = {
    "works": shapely.box(-40, -20, 160, 100),
    "homes": shapely.box(200, 25, 500, 200) - shapely.box(300, 30, 340, 45),
}


def in_crs(shape, crs):
    move = pyproj.Transformer.from_crs(TRUE, crs, always_xy=True).transform
    return shapely.transform(shape, lambda xy: np.column_stack(move(*xy.T)))


def vector(name, crs="EPSG:4326", plots=PLOTS, field="use", **keys):
    shapes = shapely.to_wkb([in_crs(shape, crs) for shape in plots.values()])
    pyogrio.raw.write(name, shapes, [np.array(list(plots), object)], [field], geometry_type="Polygon", crs=crs, **keys)
    return name
