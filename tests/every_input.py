"""Ways to build every public input class, which between them use every key."""

import dataclasses
from pathlib import Path

import numpy as np
import shapely
import xarray as xr

import gridign as gi

EXPORTED = [getattr(module, name) for module in (gi, gi.clouds) for name in module.__all__]
PUBLIC_CLASSES = [thing for thing in EXPORTED if isinstance(thing, type) and dataclasses.is_dataclass(thing)]

SQUARE = shapely.box(0, 0, 100, 100)
STRIP = shapely.box(0, 0, 200, 20)
ROAD = shapely.LineString([(0, 0), (100, 0)])
BOX = gi.clouds.Box(1000)
TANK = gi.Release("tank", x=0, y=0, cloud=BOX, fuel="propane")
PUMPS = gi.Scattered("pumps", mu_per_ha=2, p=0.3, on_s=60, off_s=540)
OFFICES = gi.LandUse("offices", [PUMPS], people_per_ha=40, obstruction="medium", indoor_share=0.9, indoor_lethality=0.1)
FIELD = xr.DataArray(np.zeros((2, 2, 2)), coords={"time": [0, 1], "y": [0, 1], "x": [0, 1]})
BARE_FIELD = np.zeros((2, 2, 2, 2))

# Keys that several classes share.
ANY_SOURCE = {"period": "day", "air_changes_per_h": 2, "height_m": 1.5, "isolated_after_s": 30}
EQ_4 = [
    {"p": 0.5, "a": 0.25, "lambda_per_min": 2},
    {"strength": "weak", "a": 0, "lambda_per_s": 1},
    {"surface_c": 500, "on_s": 10, "off_s": 20},
    {"type": "boiler", **ANY_SOURCE},
]
PLACED = {"layer": "plan", "crs": "EPSG:27700"}
DRAWN = {"metres_per_unit": 0.5, "origin": gi.Place(x=1, y=2), "rotation_deg": 30}
MODEL = {"rich": "inert", "temperature_k": 250}
SUPPLIED = {"rich": "inert", "concentration": 0.125, "depth_m": 2}
CITED = {"standing": "derived", "citation": "a survey"}


def examples(folder: Path) -> dict[type, list[dict]]:
    """Sets of keys for each class. The files that they name are made in `folder`, empty."""

    def file(name: str) -> str:
        (folder / name).touch()
        return str(folder / name)

    return _sources() | _site_parts(file) | _releases_and_weather(file) | _clouds(file)


def _sources():
    densities = [{"mu_per_ha": 1}, {"mu_per_m2": (1, 2)}, {"mu_per_km": gi.Lognormal(1, 3)}, {"mu_per_ha": 2, "set_on_ha": 54}]  # fmt: skip
    places = [{"x": 1, "y": 2}, {"lon": 1, "lat": 52}, {"x": 3, "y": 4}, {"x": 5, "y": 6, "present": 0.5}]
    return {
        gi.Range: [{"low": 1, "high": 4}, {"low": 0, "high": 8, "value": 2, "tie": "one fit"}],
        gi.Lognormal: [{"median": 1, "factor": 2}, {"median": 3, "factor": 4, "tie": "one fit"}],
        gi.Scattered: [{"name": f"s{i}"} | densities[i] | keys for i, keys in enumerate(EQ_4)],
        gi.Surveyed: [{"name": f"s{i}"} | places[i] | keys for i, keys in enumerate(EQ_4)],
        gi.Steady: [
            {"name": "a", "rate_per_ha_per_min": 1, **ANY_SOURCE},
            {"name": "b", "rate_per_km_per_min": {"median": 1, "factor": 2}},
            {"name": "c", "strikes_per_km2_year": [1, 2]},
            {"name": "d", "vehicles_per_h": 100, "speed_km_h": 50, "type": "ship"},
        ],
        gi.Zone: [{"name": "a", "chance": 0.5, **ANY_SOURCE}, {"name": "b", "aramis": "storage", "protection": "full"}],
    }


def _site_parts(file):
    shelter = {"indoor_share": 0.5, "indoor_lethality": 0.25}
    return {
        gi.Place: [{"x": 1, "y": 2}, {"lon": 1, "lat": 52}],
        gi.Limits: [
            {},
            {"max_cells": 1, "max_frames": 2, "max_vertices": 3, "max_unpacked_mb": 4, "max_scenarios": 5},
            {"max_layer_cells": 6, "max_layer_steps": 7},
        ],
        gi.LandUse: [
            {"name": "a"},
            {"name": "b", "extends": "urban"},
            {"name": "c", "extends": OFFICES},
            {"name": "f", "extends": "car-park", "without": ["smoking"]},
            {"name": "d", "extends": "rural", "sources": [PUMPS], "people_per_ha": {"day": 2, "night": 1}, **CITED},
            {"name": "e", "extends": OFFICES, "people_per_ha": 3, "obstruction": "low", "control": "poor", **shelter},
        ],
        gi.Map: [
            {"file": file("a.geojson"), "use": "urban", "name": "town", "credit": "The town", **PLACED},
            {"file": file("b.dxf"), "class_field": "Layer", "classes": {"1": "urban"}, **DRAWN},
            {"file": file("c.osm"), "classes": "osm", "overrides": {"landuse=retail": "rural"}, "buildings": True},
        ],
        gi.Elevation: [{"file": file("d.tif")}, {"file": file("e.asc"), "crs": "local", "unit": "ft", "credit": "Us"}],
        gi.Wall: [
            {"name": "a", "line": ROAD, "height_m": 2},
            {"name": "b", "line": file("a.geojson"), "height_field": "height"},
        ],
        gi.Picture: [
            {"file": file("d.tif"), "credit": "The town", "crs": "local"},
            {"file": file("e.png"), "metres_per_pixel": 0.5, "origin": gi.Place(x=1, y=2), "rotation_deg": 10},
        ],
        gi.Population: [
            {"file": file("a.geojson"), "field": "day", **PLACED},
            {"file": file("b.dxf"), "field": "n", "night_field": "m", "per": "ha", "name": "town", **DRAWN, **shelter},
        ],
        gi.Receptor: [{"name": "a", "x": 1, "y": 2}, {"name": "b", "lon": 1, "lat": 52}],
        gi.Isolation: [
            {"detectors": [gi.Place(x=1, y=2)], "fails_on_demand": 0.5},
            {"detectors": [gi.Place(x=3, y=4)], "fails_on_demand": 0},
        ],
        gi.SourceMap: [
            {"name": "a", "mu_per_ha": [1, 2], "p": 0.5, "a": 0.25, "lambda_per_min": 2, **ANY_SOURCE},
            {"name": "b", "scale": 2, "crs": "local"}
            | dict.fromkeys(("mu_per_ha", "p", "a", "lambda_per_min"), file("d.tif")),
        ],
        gi.Site: [
            {"background": "rural"},
            {
                "features": [(SQUARE, "urban"), (STRIP, OFFICES)],
                "background": "offices",
                "cell_m": 2,
                "crs": "local",
                "boundary": SQUARE,
                "maps": [gi.Map(file("a.geojson"), use="urban")],
                "land_uses": [OFFICES],
                "library": [gi.LandUse("spare")],
                "sources": [gi.Surveyed("boiler", x=1, y=2, type="boiler")],
                "source_maps": [gi.SourceMap("homes", mu_per_ha=1, p=1, a=0, lambda_per_min=2)],
                "isolation": gi.Isolation([gi.Place(x=1, y=2)], 0.5),
                "population": [gi.Population(file("a.geojson"), field="day")],
                "populated_areas": {"village": file("a.geojson")},
                "receptors": [gi.Receptor("school", x=1, y=2)],
                "picture": gi.Picture(file("d.tif")),
                "elevation": file("d.tif"),
                "buildings": SQUARE,
                "walls": [gi.Wall("bund", ROAD, height_m=1)],
                "full_obstruction_m2": 50,
                "limits": gi.Limits(max_cells=1000),
            },
        ],
    }


def _releases_and_weather(file):
    hours = {"file": file("hours.csv"), "from_deg": "direction"}
    study = {"site": gi.Site(background="rural"), "releases": [TANK], "weathers": [gi.Weather("D", 5)]}
    return {
        gi.Fuel: [
            {"lfl": 0.125, "ufl": 0.5, "group": "IIB", "molar_mass_g_mol": 30, "boiling_point_k": 200, **CITED},
            {"name": "offgas", "autoignition_c": 400, "flash_point_c": -50, "mie_mj": 1, "substance": "gas-low"},
            {"aliases": ["OG"], "refrigerated": True, "fluid": "methane"},
        ],
        gi.Release: [
            {"name": "a", "cloud": BOX, "x": 1, "y": 2, "fuel": "propane", "lfl": 0.015625, "ufl": 0.25},
            {"name": "b", "cloud": gi.clouds.Box(5), "lon": 1, "lat": 52, "fuel": "methane", "immediate": "purple-book"},
            {"name": "c", "cloud": BOX, "route": ROAD, "frequency_per_km_year": 1, "spacing_m": 10, "lfl": 0.03125},
            {"name": "d", "cloud": BOX, "area": SQUARE, "frequency_per_year": 1, "period": "day", "lfl_fraction": 0.5},
            {"name": "e", "cloud": BOX, "x": 0, "y": 0, "edge_fraction": 0.5, "edge_width_m": 5, "immediate_harm_radius_m": 9},
            {"name": "f", "cloud": BOX, "x": 0, "y": 0, "rate_kg_s": 1, "temperature_c": 20, "pressure_barg": 5, "curve": 3},
            {"name": "g", "cloud": BOX, "x": 0, "y": 0, "mass_kg": 1, "phase": "liquid", "unit": "storage", "barriers": 2},
            {"name": "h", "cloud": BOX, "x": 0, "y": 0, "hot_cause": True, "fuel": gi.Fuel(lfl=0.0625)},
            {"name": "k", "cloud": gi.clouds.DensePlume(5, 600), "x": 0, "y": 0, "stops_after_detection_s": 60},
            {"name": "i", "leak": gi.Leak(hole_mm=5), "x": 0, "y": 0, "fuel": "methane", "pressure_barg": 8},
            {"name": "j", "leak": {"hole_mm": 2}, "x": 0, "y": 0, "fuel": "propane", "phase": "liquid", "immediate": "purple-book"},
        ],
        gi.Leak: [
            {"hole_mm": 25, "pipe_mm": 100, "discharge_coefficient": 0.5, "head_m": 2, "inventory_kg": 1000, "duration_s": 600},
            {"hole_mm": 5, "isolation": "remote", "between_valves_kg": 8, "height_m": 2, "direction": 90, "obstructed": True},
            {"type": "pipeline", "pipe_mm": 300, "upstream_m": 3000, "downstream_m": 0, "direction": "up"},
            {"type": "pool", "rate_kg_s": 4, "isolation_s": 60, "surface": "soil", "bund_diameter_m": 20},
            {"type": "catastrophic", "inventory_kg": 500, "bund_area_m2": 100, "rich": "inert"},
            {"type": "overfill", "rate_kg_s": 100, "tank_diameter_m": 25, "tank_height_m": 15, "depth_m": 1},
            {"hole_mm": 10, "model": "shallow-layer", "end_s": 900, "mixing": 0.5, "dilution": 10, "cell_m": 2},
        ],
        gi.Weather: [
            {"stability": "D", "wind_m_s": 5, "from_deg": 270, "name": "usual", "period": "night", "weight": 2},
            {"stability": "F", "wind_m_s": 2, "roughness_m": 1, "terrain": "urban", "air_temperature_c": 5},
        ],
        gi.Observations: [
            {"file": file("other.csv"), "from_deg": "d", "wind_m_s": "u", "time": "t", "day_hours": (7, 19)},
            hours | {"wind_knots": "u"},
            hours | {"wind_km_h": "u"},
            hours | {"wind_mph": "u", "speed_scale": 0.5, "direction_scale": 10, "sheet": "wind", "by_class": False},
            {"file": file("other.csv"), "u_m_s": "u", "v_m_s": "v", "cloud_tenths": "n", "ceiling_m": "h"},
            hours | {"wind_m_s": "u", "cloud_oktas": "n", "ceiling_ft": "h", "lon": 5, "lat": 52, "day_hours": "sun"},
            hours | {"wind_m_s": "u", "cloud_percent": "n", "date": "day", "times_in": "utc", "utc_offset_h": 1},
            hours | {"wind_m_s": "u", "cloud_fraction": "n"},
        ],
        gi.WindRose: [{"file": file("rose.csv")}, {"file": file("other.csv"), "day_share": 0.5, "sheet": "rose"}],
        gi.Screening: [
            {"directions": 12, "rose": gi.WindRose(file("rose.csv"))},
            {"observations": gi.Observations(**hours, wind_m_s="u")},
        ],
        gi.Report: [{}, {"title": "Depot", "author": "Safety", "revision": 2, "job_number": "J7", "date": "May 2026"},
                    {"criteria": ["uk", gi.Criterion("own", individual_risk=0.125)], "risk_levels": [2**-20]}],
        gi.Criterion: [
            {"name": "a", "individual_risk": 0.125, "people": "onsite", "citation": "Standard 7"},
            {"name": "b", "fn": [(10, 0.25)], "slope": -1},
        ],
        gi.Study: [
            study,
            {
                "site": gi.Site(background="urban"),
                "releases": [dataclasses.replace(TANK, name="sphere")],
                "weathers": [gi.Weather("F", 2)],
                "screening": gi.Screening(directions=4),
                "variants": {"quiet": gi.Study(**study)},
                "uncertain": {"cloud.mass_kg": gi.Range(1, 2), "weather.wind_m_s": gi.Lognormal(5, 2)},
                "tied": [["cloud.mass_kg", "weather.wind_m_s"]],
                "title": "Depot",
                "report": gi.Report(author="Safety"),
                "origin": None,
            },
        ],
    }  # fmt: skip


def even_gas(x, y, time_s):
    return 0.05


def _clouds(file):
    plume = [{"rate_kg_s": 1, "duration_s": 60}, {"rate_kg_s": 2, "duration_s": 30, **MODEL}]
    return {
        gi.clouds.Box: [{"mass_kg": 1, "model": "box"}, {"mass_kg": 2, "radius_m": 3, "dilution": 4, **MODEL}],
        gi.clouds.DensePlume: [*plume, plume[0] | {"model": "dense-plume"}],
        gi.clouds.GaussianCloud: [*plume, {"mass_kg": 1, "height_m": 2, "model": "gaussian-cloud"}],
        gi.clouds.GaussianPlume: [*plume, plume[0] | {"height_m": 2, "model": "gaussian-plume"}],
        gi.clouds.GaussianPuff: [{"mass_kg": 1, "model": "gaussian-puff"}, {"mass_kg": 2, "height_m": 3, **MODEL}],
        gi.clouds.Auto: [*plume, {"mass_kg": 1, "height_m": 2, "model": "auto"}],
        gi.clouds.ShallowLayer: [
            plume[0] | {"end_s": 900, "dilution": 10, "radius_m": 5, "model": "shallow-layer"},
            {"mass_kg": 1, "linger_s": 60, "mixing": 0.5, "cell_m": 2, **MODEL},
        ],
        gi.clouds.Jet: [
            plume[0] | {"velocity_m_s": 300, "enthalpy_deficit_j_kg": 1e4, "model": "jet"},
            plume[1] | {"velocity_m_s": 50, "cp_j_kg_k": 2000, "height_m": 2, "direction": "up"},
        ],
        gi.clouds.Ellipses: [
            {"time_s": [0, 9], "back_m": [0, -1], "front_m": [0, 1], "half_width_m": [0, 1]},
            {"time_s": [0, 5], "back_m": [-2, -2], "front_m": [2, 2], "half_width_m": [2, 2], **SUPPLIED},
        ],
        gi.clouds.Outlines: [
            {"outlines": {0: SQUARE, 9: STRIP}},
            {"outlines": [STRIP, STRIP], "time_s": [0, 5], **SUPPLIED},
        ],
        gi.clouds.Function: [
            {"concentration": even_gas, "x": [0, 9], "y": [-2, 2], "time_s": [0, 60], "briefest_s": 1},
            {"concentration": even_gas, "x": [-4, 4], "y": [0, 2], "time_s": [1, 2], "depth_m": 2, "rich": "inert"},
        ],
        gi.clouds.Footprint: [{"outline": SQUARE, "duration_s": 60}, {"outline": STRIP, "speed_m_s": 2, **SUPPLIED}],
        gi.clouds.Field: [
            {"array": FIELD},
            {"array": BARE_FIELD, "x": [0, 1], "y": [0, 1], "z": [0, 2], "time_s": [0, 8]},
            {"array": FIELD, "frame": "map", "crs": "local", "height_m": 1, "units": "ppm", **SUPPLIED},
            {"array": FIELD, "origin": gi.Place(x=1, y=2), "rotation_deg": 30, "duration_s": 60, "speed_m_s": 2},
        ],
        gi.clouds.File: [
            {"file": file("c.nc"), "frame": "map", "variable": "c", "height_m": 1, "units": "ppm", **SUPPLIED},
            {"file": file("other.csv"), "sheet": "clouds"},
            {"file": file("c.kml"), "name": "LFL", "duration_s": 60, "speed_m_s": 2, "from_deg": 90, **PLACED, **DRAWN},
        ],
    }
