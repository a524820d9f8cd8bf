"""KML, as Google Earth shows it. `placemarks` walks a file, and `shapes` makes each placemark's geometry.

GDAL is not used, since it reads a draped picture as a polygon and keeps only one of the holes that Google Earth writes.
"""
