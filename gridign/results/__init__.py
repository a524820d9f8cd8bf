"""What a result is. In: arrays, the inputs that they came from, and cautions.

Out: an xarray.Dataset with units, provenance and warnings; and the same as a file or as JSON.
"""
