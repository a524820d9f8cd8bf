"""The engine, and its two uses. In: a site, releases and weathers.

Out: one scenario with its maps (a run), or the weighted sum of many (a screening).
"""
