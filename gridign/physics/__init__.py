"""The gas and the air. In: a fuel's name, a stability class and a wind speed.

Out: flammability limits, densities, wind profiles and dispersion coefficients.
"""
