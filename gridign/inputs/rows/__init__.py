"""Surveyed sources and releases by the row. In: a table or a layer of points. Out: the keys of each entry."""
