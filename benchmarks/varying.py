"""`vary` over mu and lambda on the depot, beside one run for each pair of values."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

import gridign as gi

from .commands import DEPOT
from .measure import Row, agree, faster, timed

MU_PER_HA = np.geomspace(0.01, 100, 50)
LAMBDA_PER_MIN = np.geomspace(0.01, 100, 50)
_SOURCE = "cars and appliances"
_TOLERANCES = {"p_delayed": 0.002, "p_edge": 0.002, "risk_m2": 0.002, "fatalities": 0.01}


def rows(long: bool) -> Iterator[Row]:
    """Both use one core, so the gain is from sharing work alone. The single runs are made only with `long`."""
    site, release, weather = gi.load_study(DEPOT).select()
    inputs = {f"{_SOURCE}.mu_per_ha": MU_PER_HA, f"{_SOURCE}.lambda_per_min": LAMBDA_PER_MIN}
    table = gi.vary(site, release, weather, inputs, workers=1, progress=False)
    together = timed(lambda: gi.vary(site, release, weather, inputs, workers=1, progress=False), repeats=3, warm=False)
    work = "vary over 50 mu x 50 lambda on the depot, one core"
    if not long:
        yield Row(work, str(together), "", together.median, "s", "")
        return

    by_run = []

    def run_each() -> None:
        for mu_per_ha, lambda_per_min in product(MU_PER_HA, LAMBDA_PER_MIN):
            run = gi.simulate(_with_town_source(site, mu_per_ha, lambda_per_min), release, weather)
            by_run.append({name: float(run[name]) for name in _TOLERANCES})

    one_by_one = timed(run_each, repeats=1, warm=False)
    for name, tolerance in _TOLERANCES.items():
        for ours, figures in zip(table[name].values.ravel(), by_run, strict=True):
            agree(f"{name} from vary", ours, figures[name], tolerance)
    yield faster(work, together, "2,500 runs", one_by_one, goal=10)


def _with_town_source(site: gi.Site, mu_per_ha: float, lambda_per_min: float) -> gi.Site:
    town = site.land_use("town")
    sources = [
        replace(source, mu_per_ha=mu_per_ha, lambda_per_min=lambda_per_min) if source.name == _SOURCE else source
        for source in town.sources
    ]
    return replace(site, land_uses=[replace(use, sources=sources) if use is town else use for use in site.land_uses])
