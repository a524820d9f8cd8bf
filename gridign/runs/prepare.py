"""One release in one weather on a site, made ready to sweep."""

from functools import cached_property

from gridign.base.plane import Plane, border, bounds_of
from gridign.errors import InputError, located
from gridign.grid.cells import Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import check_on_map, read_site_geometry
from gridign.harm.flash_fire import marks
from gridign.ignition.accumulate import STEPS, Sweep
from gridign.ignition.sampling import LEAST_POINTS, Encounter, Layers
from gridign.ignition.source_table import Terms, make_terms
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.physics.weather import Weather

_DEFAULT_FROM_DEG = 270.0


def grid_heights(site: Site) -> set[float]:
    return {
        source.height_m for use in (*site.named_land_uses(), *site.library) for source in use.sources if source.height_m
    }


class Case:
    def __init__(self, site: Site, release: Release, weather: Weather, plane: Plane | None = None) -> None:
        self.site, self.release, self.weather = site, release, weather
        self.notes: list[str] = []
        with located(f"release '{release.name}'"):
            if release.route or release.area:
                raise InputError("is not at one point: use screen")
            if release.period not in (None, weather.period):
                raise InputError(
                    f"happens only by {release.period}, and weather '{weather.label}' is by {weather.period}"
                )
            self.plane = plane or site.plane(release)
            self.at = self.plane.locate(release)
            self.track = release.cloud.track(release.conditions(weather, self.at, self.plane, site.limits))
            self.layers = Layers(self.track, grid_heights(site))
        self.from_deg = _DEFAULT_FROM_DEG if weather.from_deg is None else weather.from_deg
        if weather.from_deg is None and self.track.anchor is None:
            self.notes.append(f"weather '{weather.label}' has no from_deg, so this is for a wind from the west alone")
        self.reach = self.layers.reach(self.at, [self.from_deg], release.immediate_harm_radius_m or 0)
        west, south, east, north = self.reach
        view = bounds_of(border(self.reach), max(0.06 * max(east - west, north - south), 2 * site.cell_m))
        self.window = Window.around(view, site.cell_m, site.limits)
        self.ground = read_site_geometry(site, self.plane, self.window.bounds)
        check_on_map(self.ground, release.name, self.reach)
        self.grid = rasterise(self.ground, self.window)
        self.terms = make_terms(site, self.ground, self.grid, weather.period, release.gas)
        self.least_points = LEAST_POINTS

    @cached_property
    def encounter(self) -> Encounter:
        placement = self.layers.placement(self.at, self.from_deg)
        return Encounter(self.grid, self.layers, placement, self.window, self.least_points)

    def sweep(self, steps: int = STEPS, terms: Terms | None = None) -> Sweep:
        return Sweep(self.encounter, terms or self.terms, steps, self._marks)

    @cached_property
    def _marks(self) -> list[float]:
        return marks(self.encounter)
