"""The site on cells. In: a Site, the working plane and the bounds that matter.

Out: its SiteGeometry, with overlaps settled, and then a Grid, whose cells hold the exact amount of each land use.
"""
