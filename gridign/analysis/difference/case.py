"""The base case or one variant, once it has been screened."""

from typing import NamedTuple

import xarray as xr

from gridign.inputs.winds import Screening
from gridign.results.finish import Draft
from gridign.runs.prepare import Preparation
from gridign.runs.screening.totals import Totals


class Case(NamedTuple):
    preparation: Preparation
    screening: Screening
    totals: Totals
    draft: Draft

    @property
    def data(self) -> xr.Dataset:
        return self.draft.data
