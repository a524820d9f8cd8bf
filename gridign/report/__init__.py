"""Results as people read them. In: a result. Out: its tables, its figures, a report and a folder of files.

Nothing is computed here: every figure comes from `results` or `analysis`.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gridign.report.page import write_report

__all__ = ["write_report"]


def __getattr__(name: str) -> Any:
    """The page is imported when first used, since a command that only prints its tables has no need of it."""
    if name != "write_report":
        raise AttributeError(f"module 'gridign.report' has no attribute '{name}'")
    from gridign.report.page import write_report

    return write_report
