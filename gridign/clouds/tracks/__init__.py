"""The ways in which a cloud can move. In: its shape or concentration at some times.

Out: when each point is in the cloud, when it is flammable, and when it is well inside the edge.
"""
