"""Solving for a shallow layer. In: what feeds it, the air and the relief. Out: frames of its depth and its fuel.

The equations are in `gridign.kernels.layer`, and the cloud that a user describes is `models/shallow_layer.py`.
"""
