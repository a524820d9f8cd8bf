"""Results as people read them: tables, figures, a page, and a folder of files."""

from gridign.report.page import write_report

__all__ = ["write_report"]
