"""OpenStreetMap extracts. `xml` and `pbf` give a file's elements, and `shapes` makes areas and lines of those.

Out: features on which any tag can serve as a field.
"""
