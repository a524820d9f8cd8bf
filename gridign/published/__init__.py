"""Published ignition probabilities, as plain functions that know nothing of grids.

A few facts of a release go in, as numbers or as arrays that broadcast together. A probability comes out, capped to
0..1: a float for numbers, and an array for arrays.
"""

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
from gridign.published.pipelines import acton_baldwin, pipeline_records

__all__ = [
    "acton_baldwin",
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
    "pipeline_records",
    "purple_book",
    "purple_book_source",
    "riskat",
    "simmons",
    "spencer_rew",
    "ukooa",
]
