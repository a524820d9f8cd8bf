"""Rew, Spencer and Franks's model; start at equations.py. In: a grid, its sources and a cloud's track.

Out: the hazard table, H(t) = -ln Q(t) by source, from which every probability follows.
"""
