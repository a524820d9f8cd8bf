"""The part of a report that answers its reader. In: a run or a screening. Out: a section of HTML, and its script.

The section is hidden until `explore.js` shows it, so a page without scripts is the static report. Every name is
written by the template, as text. The script is the same in every report, and its data holds only numbers.
"""

from gridign.report.explore.section import Explorer, explorer_of

__all__ = ["Explorer", "explorer_of"]
