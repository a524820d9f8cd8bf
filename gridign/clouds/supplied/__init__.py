"""Clouds from other programs. In: ellipses, outlines, a concentration field, or a file of them. Out: a track."""
