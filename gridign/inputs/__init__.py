"""What the user gives. In: keys, from Python or from a study file.

Out: a checked, frozen Site, Release or Screening, with nothing yet put on a grid.
"""
