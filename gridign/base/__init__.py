"""What every stage stands on: array types, checked objects, limits, shapely helpers and the working plane.

Nothing here knows of gas, sources or cells.
"""
