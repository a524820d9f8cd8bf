"""Published ignition probabilities, as plain functions of scalars or arrays. They know nothing of grids."""

from gridign.published.by_rate import china_petrochemical, cox, cox_table, hyram, ukooa
from gridign.published.by_size import blything_reeves, lightning, riskat, simmons, spencer_rew
from gridign.published.delayed import (
    aramis_delayed,
    aramis_explosion,
    combined,
    moosemiller_duration,
    pesce,
    purple_book_source,
)
from gridign.published.immediate import aramis_pool, moosemiller, purple_book

__all__ = [
    "aramis_delayed",
    "aramis_explosion",
    "aramis_pool",
    "blything_reeves",
    "china_petrochemical",
    "combined",
    "cox",
    "cox_table",
    "hyram",
    "lightning",
    "moosemiller",
    "moosemiller_duration",
    "pesce",
    "purple_book",
    "purple_book_source",
    "riskat",
    "simmons",
    "spencer_rew",
    "ukooa",
]
