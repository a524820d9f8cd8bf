"""A square kilometre of three land uses, each with all eight source types, and a disc that drifts across it."""

import numpy as np
import shapely

import gridign as gi
from gridign.base.arrays import Floats
from gridign.grid.cells import Channel, Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import read_site_geometry
from gridign.ignition.accumulate import Sweep
from gridign.ignition.sampling import Encounter, Layers
from gridign.ignition.source_table import make_terms
from gridign.runs.prepare import Case

RADIUS, TRAVEL, SECONDS, FROM_DEG, START = 100.0, 630.0, 300.0, 250.0, (-300.0, -110.0)
P, A = np.linspace(0.1, 0.8, 8), np.linspace(0.02, 0.3, 8)
LAMBDA_PER_MIN = np.geomspace(0.1, 5, 8)
MU_PER_HA = {
    "fields": np.linspace(0.002, 0.006, 8),
    "works": np.linspace(0.06, 0.02, 8),
    "town": np.linspace(0.01, 0.05, 8),
}
DISC = gi.clouds.Ellipses([0, SECONDS], [-RADIUS, TRAVEL - RADIUS], [RADIUS, TRAVEL + RADIUS], [RADIUS] * 2)


def site(cell_m: float, half_side_m: float = 500) -> gi.Site:
    uses = {
        name: gi.LandUse(
            name,
            [
                gi.Scattered(f"type {j}", mu_per_ha=mu[j], p=P[j], a=A[j], lambda_per_min=LAMBDA_PER_MIN[j])
                for j in range(8)
            ],
            people_per_ha=10,
        )
        for name, mu in MU_PER_HA.items()
    }
    random, count = np.random.default_rng(1), int(60 * (half_side_m / 500) ** 2)
    plots = shapely.buffer(
        shapely.points(random.uniform(-half_side_m, half_side_m, (count, 2))), random.uniform(20, 80, count), 3
    )
    features = [(plot, uses["works" if i % 2 else "town"]) for i, plot in enumerate(plots)]
    return gi.Site(features, background=uses["fields"], cell_m=cell_m, boundary=shapely.box(-420, -230, -150, 0))


class BaseCase:
    """The whole kilometre is rasterised beforehand. What is timed is what `simulate` does from there on."""

    def __init__(self, cell_m: float = 1.0, cloud: object = DISC) -> None:
        self.site, self.weather = site(cell_m), gi.Weather("D", 5, FROM_DEG)
        self.release = gi.Release("leak", x=START[0], y=START[1], fuel="propane", cloud=cloud)
        self.case = case = Case(self.site, self.release, self.weather)
        half = round(500 / cell_m)
        window = Window(-half, -half, 2 * half, 2 * half, cell_m)
        ground = read_site_geometry(self.site, case.plane, window.bounds)
        self.grid = rasterise(ground, window)
        self.terms = make_terms(self.site, ground, self.grid, "day", None)

    def probability(self, steps: int = 600) -> Floats:
        case = self.case
        layers = Layers(
            self.release.cloud.track(self.release.conditions(self.weather, case.at, case.plane, self.site.limits))
        )
        encounter = Encounter(self.grid, layers, layers.placement(case.at, FROM_DEG), self.grid.window)
        return np.cumsum(Sweep(encounter, self.terms, steps).hazard.lit)

    def everything(self) -> object:
        from gridign.runs.single import result_of

        vars(self.case).pop("encounter", None)
        return result_of(self.case)

    def sources(self) -> Floats:
        """The expected number in each cell, as [type, y, x], for the baselines."""
        area = {
            name: sum(self.grid.amounts(Channel("area", name, side)) for side in (False, True)) for name in MU_PER_HA
        }
        return sum(mu[:, None, None] / 1e4 * area[name] for name, mu in MU_PER_HA.items())
