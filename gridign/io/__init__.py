"""Readers and writers, which know nothing of sources, clouds or grids. `formats` lists the files that can be read.

A local file goes in. Features on the plane, a table, or frames of concentration come out; or an InputError that says
what is wrong with the file.
"""
