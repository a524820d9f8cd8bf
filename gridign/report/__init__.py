"""Results as people read them. In: a result. Out: its tables, its figures, a report and a folder of files.

Nothing is computed here: every figure comes from `results` or `analysis`.
"""

from gridign.report.page import write_report

__all__ = ["write_report"]
