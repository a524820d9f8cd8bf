"""From a leak to its cloud. In: the `leak` as the user describes it, and the store behind it.

Out: its `source` term, which says how much comes out and how fast, and the built-in `cloud` for it in each weather.
"""
