"""One small result of each kind, made when it is first asked for. Tests share them, so none may change one."""

from functools import cache

import shapely
from helpers import PASSING, WEST, leak, plant_and_town

import gridign as gi
from gridign.results import kinds

ROUTE = shapely.LineString([(0, 0), (99, 0)])


def _scenario():
    return plant_and_town(), leak(PASSING, frequency_per_year=1e-3, immediate=0.2), WEST


def _study(scale=(1, 1, 1), **keys):
    release = leak(PASSING, route=ROUTE, frequency_per_year=1)
    return gi.Study(plant_and_town(scale), [release], [WEST], screening=gi.Screening(directions=4), **keys)


_MAKERS = {
    kinds.RUN: lambda: gi.simulate(*_scenario()),
    kinds.SCREENING: lambda: _study().screen(workers=1),
    kinds.DIFFERENCE: lambda: _study(variants={"quieter plant": _study((0.1, 1, 1))}).diff(
        workers=1, uncertainty=True, samples=8
    ),
    kinds.ATLAS: lambda: gi.atlas(plant_and_town(), leak(PASSING, area=shapely.box(0, 0, 20, 20)), [WEST]),
    kinds.CHECK: lambda: _study().check(),
    kinds.GRID: lambda: gi.rasterise(plant_and_town(), (-100, -100, 500, 160)),
    kinds.CELL_HISTORY: lambda: gi.cell_history(*_scenario(), [30, 200]),
    kinds.CURVE: lambda: gi.risk_curve(result_of_kind(kinds.RUN)),
    kinds.SURFACE: lambda: gi.risk_surface(result_of_kind(kinds.RUN), [0.1, 1, 10]),
    kinds.VARIATION: lambda: gi.vary(*_scenario(), {"plant sources.mu_per_ha": [0.1, 1], "lorry.p": [0.1, 1]}),
    kinds.SENSITIVITIES: lambda: gi.sensitivities(result_of_kind(kinds.RUN)),
    kinds.UNCERTAINTY: lambda: gi.uncertainty(result_of_kind(kinds.RUN), samples=64),
    kinds.COMPARISON: lambda: gi.compare(plant_and_town(), leak(gi.clouds.Box(200), immediate=0.2), WEST),
    kinds.RATE_COMPARISON: lambda: gi.compare_rates(
        plant_and_town(), leak(gi.clouds.DensePlume(5, 600), immediate=0.2), WEST, [1, 10]
    ),
    kinds.CONVERGENCE: lambda: gi.converge(*_scenario()),
    kinds.CALIBRATION: lambda: gi.calibrate(result_of_kind(kinds.RUN), p_ignition=gi.Lognormal(0.5, 1.2)),
    kinds.CLOUD: lambda: gi.cloud(leak(PASSING), WEST, times=[0, 30]),
    kinds.LEAKS: lambda: gi.leaks([leak(None, leak=gi.Leak(hole_mm=25), phase="liquid")], WEST),
}


@cache
def result_of_kind(kind):
    return _MAKERS[kind]()


def kind_name(kind):
    """For the ids of a parametrised test."""
    return kind.name
