"""One scenario at many values of its inputs. In: a site, a release, a weather, and inputs by name. Out: its figures.

A *point* is one value for each input. Points that differ only in their sources share a cloud, and points that differ
only in their densities share a hazard table.
"""
