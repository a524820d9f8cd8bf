"""The answer settles as the cells shrink."""

import shapely
from helpers import PASSING, disc, lit, plant_and_town, run, use
from pytest import approx

import gridign as gi


def test_the_error_falls_as_cells_shrink():
    """A round plot of flames lies across the outline of a still disc."""
    plot = shapely.Point(104, 3).buffer(30)
    covered = plot.intersection(shapely.Point(0, 0).buffer(100, 256))
    exact = lit(covered.area / 1e4)

    def error(cell_m):
        site = gi.Site([(plot, use(mu=1))], background="none", cell_m=cell_m)
        return abs(float(run(site, disc(seconds=9)).p_delayed) / exact - 1)

    assert error(40) > error(10) > error(0.5)
    assert error(0.5) < 1e-3


def test_cells_of_4_m_give_the_risk_of_cells_of_1_m():
    fine = run(plant_and_town(cell_m=1), PASSING)
    coarse = run(plant_and_town(cell_m=4), PASSING)
    assert fine.risk_m2 == approx(float(coarse.risk_m2), rel=3e-3)
