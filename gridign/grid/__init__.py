"""The site on cells. In: a Site, the working plane and the bounds that matter.

Out: a Grid, whose cells hold the exact area and length of each land use.
"""
