"""Sizes past which a study is refused before anything is allocated."""

from typing import Any

from gridign.base.checked import Count, checked
from gridign.errors import InputError


@checked
class Limits:
    """The `[limits]` table. Each default is well above real use."""

    max_cells: Count = 60_000_000
    max_frames: Count = 100_000
    max_vertices: Count = 20_000_000
    max_unpacked_mb: Count = 4_000
    max_scenarios: Count = 20_000_000

    def check(self, key: str, size: Any, what: str, remedy: str) -> None:
        """Refuse a size that is over the limit named by `key`."""
        limit = getattr(self, key)
        if not size <= limit:
            raise InputError(f"{what} is {size:,.0f}, over the limit of {limit:,}: {remedy}, or raise limits.{key}")
