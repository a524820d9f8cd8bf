import numpy as np
import pytest
import shapely
from helpers import field, run
from pytest import approx

import gridign as gi
from gridign.verification.stepping import step

KINDS = [(0.6, 0.3, 0.2, 0.02), (0.3, 0.9, 0.0, 3.0), (1.5, 0.5, 0.1, 0.004)]
"""mu per ha, p, a and lambda per s. The last is only in the works."""
ROWS = np.array([(0, -20, 20, 8), (30, 40, 200, 30), (50, 150, 190, 60), (90, -30, 60, 40), (120, 90, 170, 0)], float).T


def ellipses(t, x, y):
    back, front, width = (np.interp(t, ROWS[0], column) for column in ROWS[1:])
    return 1.0 * (((2 * x - back - front) / (front - back)) ** 2 + (y / width) ** 2 <= 1)


def blob(t, x, y):
    """It swings out and back, with an over-rich core."""
    return 0.3 * np.exp(-t / 70) * np.exp(-((x - 150 * np.sin(t / 38)) ** 2 + (y - t / 8) ** 2) / (2 * 20**2))


@pytest.mark.parametrize("name", ["ellipses", "field"])
def test_the_kernels_agree_with_plain_stepping(name):
    sources = [
        gi.Scattered(f"{i}", mu_per_ha=mu, p=p, a=a, lambda_per_s=rate) for i, (mu, p, a, rate) in enumerate(KINDS)
    ]
    site = gi.Site(
        [(shapely.box(60, -10, 160, 80), gi.LandUse("works", sources))],
        background=gi.LandUse("rest", sources[:2]),
        cell_m=2,
    )
    if name == "ellipses":
        result, cloud, limits = run(site, gi.clouds.Ellipses(*ROWS)), ellipses, (0.5,)
    else:
        array = field(blob, np.linspace(0, 120, 161), np.arange(-60, 221, 2), np.arange(-70, 71, 2))
        result, cloud, limits = run(site, gi.clouds.Field(array)), blob, (0.021, 0.095)
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(-59.3, 220, 1.25), np.arange(-69.4, 70, 1.25)))
    works = (x > 60) & (x < 160) & (y > -10)
    kinds = [(mu / 1e4 * (works if i == 2 else 1), *rest) for i, (mu, *rest) in enumerate(KINDS)]
    times, curve, by_kind, by_point, risk = step(cloud, x, y, 1.25**2, kinds, 120, 1440, *limits)
    assert np.interp(times, result.time_s, result.cumulative_probability)[20:] == approx(curve[20:], abs=3e-3)
    assert result.by_source.values == approx(by_kind, rel=6e-3)
    assert result.risk_m2 == approx(risk, rel=6e-3)
    for east in (40, 100, 160):
        assert result.ignition_map.sel(x=slice(None, east)).sum() == approx(by_point[x < east].sum(), rel=0.01)
