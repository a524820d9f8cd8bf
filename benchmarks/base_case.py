"""A square kilometre of three land uses, each with all eight source types, and a disc that drifts across it."""

import numpy as np
import shapely
import xarray as xr

import gridign as gi
from gridign.base.arrays import Floats
from gridign.clouds.interface import Cloud
from gridign.grid.cells import Channel, Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import read_site_geometry
from gridign.ignition.accumulate import accumulate_hazard
from gridign.ignition.heights import CloudByHeight
from gridign.ignition.resolution import Resolution
from gridign.ignition.sampling import CloudSampling
from gridign.results.finish import finish
from gridign.runs.prepared_site import PreparedSite
from gridign.runs.scenario import evaluate
from gridign.runs.single import STEPS, Run, draft_of_run, prepare_one

HALF_SIDE_M = 500
RADIUS = 100.0
TRAVEL = 630.0
SECONDS = 300.0
FROM_DEG = 250.0
START = (-300.0, -110.0)
P = np.linspace(0.1, 0.8, 8)
A = np.linspace(0.02, 0.3, 8)
LAMBDA_PER_MIN = np.geomspace(0.1, 5, 8)
MU_PER_HA = {
    "fields": np.linspace(0.002, 0.006, 8),
    "works": np.linspace(0.06, 0.02, 8),
    "town": np.linspace(0.01, 0.05, 8),
}
DISC = gi.clouds.Ellipses([0, SECONDS], [-RADIUS, TRAVEL - RADIUS], [RADIUS, TRAVEL + RADIUS], [RADIUS] * 2)


def site(cell_m: float, half_side_m: float = HALF_SIDE_M) -> gi.Site:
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
    random = np.random.default_rng(1)
    count = int(60 * (half_side_m / HALF_SIDE_M) ** 2)
    centres = shapely.points(random.uniform(-half_side_m, half_side_m, (count, 2)))
    plots = shapely.buffer(centres, random.uniform(20, 80, count), quad_segs=3)
    features = [(plot, uses["works" if i % 2 else "town"]) for i, plot in enumerate(plots)]
    return gi.Site(features, background=uses["fields"], cell_m=cell_m, boundary=shapely.box(-420, -230, -150, 0))


class BaseCase:
    """The whole kilometre is rasterised beforehand. What is timed is what `simulate` does from there on."""

    def __init__(self, cell_m: float = 1.0, cloud: Cloud = DISC) -> None:
        self.site = site(cell_m)
        self.weather = gi.Weather("D", 5, FROM_DEG)
        self.release = gi.Release("leak", x=START[0], y=START[1], fuel="propane", cloud=cloud)
        self.preparation, self.scenario = prepare_one(self.site, self.release, self.weather)

        half = round(HALF_SIDE_M / cell_m)
        window = Window(column=-half, row=-half, nx=2 * half, ny=2 * half, cell_m=cell_m)
        geometry = read_site_geometry(self.site, self.preparation.plane, window.bounds)
        self.grid = rasterise(geometry, window)
        self.source_table = PreparedSite(self.site, geometry, self.grid, [("day", None)]).sources("day", None)

    def probability(self, steps: int = STEPS) -> Floats:
        """P(t) alone, from the cloud as the user gives it."""
        at = self.scenario.at
        conditions = self.release.conditions(self.weather, at, self.preparation.plane, self.site.limits)
        cloud = CloudByHeight(self.release.cloud.track(conditions))
        resolution = Resolution(steps=steps)
        placement = cloud.placement(at, FROM_DEG)
        sampling = CloudSampling(self.grid, cloud, placement, self.grid.window, resolution.least_points)
        return accumulate_hazard(sampling, self.source_table, resolution).table.p_so_far

    def everything(self) -> xr.Dataset:
        """All the outputs of a run."""
        outcome = evaluate(self.preparation.prepared_site, self.scenario, Resolution())
        return finish(draft_of_run(Run(self.preparation, outcome)))

    def sources(self) -> Floats:
        """The expected number in each cell, as [type, y, x], for the baselines."""
        area = {
            name: sum(self.grid.amounts(Channel("area", name, side)) for side in (False, True)) for name in MU_PER_HA
        }
        return sum(mu[:, None, None] / 1e4 * area[name] for name, mu in MU_PER_HA.items())
