"""The versions of the program and of the files that it reads and writes."""

__version__ = "0.2.0"

STUDY_FORMAT = 1
"""Study and library files."""

RESULT_FORMAT = 1
"""Saved results."""
