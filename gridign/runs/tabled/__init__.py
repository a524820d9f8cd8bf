"""Many sweeps of one cloud at once, from a table of that cloud in the wind's frame.

In: a cloud, and where each sweep lays it. Out: each sweep's figures, or word that it needs `scenario.evaluate`.
"""
