"""The atlas. In: a release that may stand anywhere in an area. Out: maps of its figures at the centre of every cell.

`layout` finds the places. `tiles` shares them out, and `sweep` passes one cloud over all the places of a tile, as a
`correlation` of the `ground` with the cloud's `stencil`. `check` holds the maps against `single_points`.
"""
