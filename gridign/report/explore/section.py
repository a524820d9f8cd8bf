"""The section's HTML, with its style and its script inside it."""

import base64
import hashlib
from importlib.resources import files
from typing import NamedTuple

import xarray as xr

from gridign.report.explore.of_run import run_context
from gridign.report.explore.of_screening import screening_context
from gridign.report.table import shown
from gridign.results import kinds

_TEMPLATES = {
    kinds.RUN: ("run.html", run_context),
    kinds.SCREENING: ("screening.html", screening_context),
    kinds.DIFFERENCE: ("difference.html", lambda _: {}),
}


class Explorer(NamedTuple):
    html: str
    """With users' names already escaped."""
    script_source: str
    """For `script-src` in the Content-Security-Policy: the script's hash, so that no other script can run."""


def explorer_of(result: xr.Dataset) -> Explorer | None:
    """None for a kind of result that has nothing to explore."""
    import jinja2

    kind = kinds.kind_of(result)
    if kind not in _TEMPLATES:
        return None
    template, context_of = _TEMPLATES[kind]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,  # names come from the user's files, and must stay text
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["shown"] = shown
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    script = _source("explore.js")
    html = environment.get_template(template).render(script=script, style=_source("explore.css"), **context_of(result))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return Explorer(html, f"'sha256-{digest}'")


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
