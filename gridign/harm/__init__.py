"""What a fire would do. In: a cloud on the grid, and the times at which it may light.

Out: the area and the people in the fire at each time, the chance of an explosion, and the FN curve.
"""
