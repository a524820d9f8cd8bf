"""The `[report]` table as a result keeps it, so that a saved result gives the same report."""

import json

import xarray as xr

from gridign.base.checked import as_keys, build
from gridign.errors import located
from gridign.inputs.report import Report


def report_attributes(report: Report) -> dict[str, str]:
    """A result has no `report` attribute unless the table says something."""
    keys = as_keys(report)
    return {"report": json.dumps(keys)} if keys else {}


def report_in(result: xr.Dataset) -> Report:
    with located("the result's report"):
        report: Report = build(Report, json.loads(result.attrs.get("report", "{}")))
    return report
