"""Every release in every weather and direction. In: a preparation, cut into tasks. Out: their weighted sum.

This file imports nothing, so that workers start quickly.
"""
