"""Densities that reproduce a target. In: results' hazard tables, and the target. Out: scales, and a library file.

Hazard is linear in every density (eq. 7), so a fit needs no further sweep.
"""

from gridign.analysis.calibration.api import calibrate
from gridign.analysis.calibration.library_file import write_library

__all__ = ["calibrate", "write_library"]
