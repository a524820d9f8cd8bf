"""Small sites, clouds and files, and the closed forms that the tests expect of them.

Unless a test says otherwise, propane is released at the origin in a west wind, so that downwind is x.
"""

import json
import math
from pathlib import Path

import numpy as np
import shapely
import xarray as xr

import gridign as gi

ROOT = Path(__file__).parent.parent
SITES = ROOT / "sites"

WEST = gi.Weather("D", wind_m_s=5, from_deg=270)

ALWAYS = {"p": 1, "a": 1, "lambda_per_min": math.inf}
"""A continuous flame, which lights the cloud at first contact."""

PUMP = {"p": 0.3, "a": 0.2, "lambda_per_min": 0.5}
"""An intermittent source, for which both factors of eq. 4 matter."""

PASSING = gi.clouds.Ellipses(
    time_s=[0, 20, 60, 120, 190],
    back_m=[-10, -30, 20, 190, 600],
    front_m=[10, 90, 240, 470, 600],
    half_width_m=[10, 60, 100, 140, 0],
)
"""A cloud that grows, drifts over `plant_and_town` and shrinks to nothing."""

STUDY = """
[site]
cell_m = 2
background = "yard"
crs = "local"

[land_use.yard]
source = [{ name = "flames", mu_per_ha = 0.2, p = 1, a = 1, lambda_per_min = inf }]

[[release]]
name = "leak"
x = 0
y = 0
fuel = "propane"
cloud = { file = "cloud.csv" }

[[weather]]
stability = "D"
wind_m_s = 5
from_deg = 270
"""
"""The standard study: 0.2 flames a hectare under a cloud of pi hectares, so that P = lit(0.2 pi)."""

CLOUD = "time_s,back_m,front_m,half_width_m\n0,-100,100,100\n300,-100,100,100\n"
"""The standard study's cloud.csv, which is the same cloud as `disc()`."""


# Closed forms


def lit(hazard):
    """The chance of ignition, P = 1 - exp(-H)."""
    return -math.expm1(-hazard)


def q(seconds, p, a, lambda_per_min):
    """Eq. 4: the chance that one source has not lit the cloud after so long in flammable gas."""
    return (1 - a * p) * math.exp(-lambda_per_min / 60 * p * seconds)


# Clouds


def disc(radius=100, seconds=300, **keys):
    """A still disc on the release point. By default it covers pi hectares for five minutes."""
    return gi.clouds.Ellipses(
        time_s=[0, seconds],
        back_m=[-radius, -radius],
        front_m=[radius, radius],
        half_width_m=[radius, radius],
        **keys,
    )


def drifting(radius=50, travel=500, seconds=100, **keys):
    """A disc that drifts downwind from the release point at an even pace, by default 5 m/s."""
    return gi.clouds.Ellipses(
        time_s=[0, seconds],
        back_m=[-radius, travel - radius],
        front_m=[radius, travel + radius],
        half_width_m=[radius, radius],
        **keys,
    )


def growing(radius=200, seconds=100):
    """A disc on the release point whose radius grows from nothing at an even pace, by default to 4 pi hectares."""
    return gi.clouds.Ellipses(
        time_s=[0, seconds],
        back_m=[0, -radius],
        front_m=[0, radius],
        half_width_m=[0, radius],
    )


def field(function, t, x, y, units="1"):
    """The concentration `function(t, x, y)` on these axes, in seconds and metres, as `clouds.Field` takes it."""
    t = np.asarray(t, float)
    x = np.asarray(x, float)
    y = np.asarray(y, float)
    values = np.empty((len(t), len(y), len(x)))
    values[...] = function(t[:, None, None], x, y[:, None])
    coords = {
        "time": ("time", t, {"units": "s"}),
        "y": ("y", y, {"units": "m"}),
        "x": ("x", x, {"units": "m"}),
    }
    return xr.DataArray(values, coords=coords, dims=("time", "y", "x"), name="concentration", attrs={"units": units})


# Sites


def use(name="yard", mu=1.0, behaviour=ALWAYS, **keys):
    """A land use with one type of scattered source, `mu` to the hectare, named "<name> sources"."""
    sources = gi.Scattered(f"{name} sources", mu_per_ha=mu, **behaviour)
    return gi.LandUse(name, [sources], **keys)


def even(*sources, cell_m=2, **keys):
    """A site that is one land use, "yard", without end. The keys are the land use's."""
    return gi.Site(background=gi.LandUse("yard", sources, **keys), cell_m=cell_m)


def surveyed(*sources, **keys):
    """A site with nothing on it but these surveyed sources. The keys are the site's."""
    return gi.Site(background="none", sources=sources, **keys)


def plant_and_town(scale=(1, 1, 1), **keys):
    """Three land uses, a fence, people, and a surveyed source. `scale` multiplies each land use's density."""
    plant_scale, houses_scale, fields_scale = scale
    plant = use("plant", 1.5 * plant_scale, PUMP, people_per_ha=4, obstruction="strong")
    houses = use("houses", 2 * houses_scale, {"p": 0.4, "a": 0, "lambda_per_min": 0.2}, people_per_ha=60)
    keys.setdefault("cell_m", 4)
    return gi.Site(
        [
            (shapely.box(40, -60, 130, 30), plant),
            (shapely.Point(380, 40).buffer(100), houses),
        ],
        background=use("fields", 0.02 * fields_scale),
        boundary=shapely.box(-80, -80, 150, 80),
        sources=[gi.Surveyed("lorry", x=220, y=10, present=0.3, **PUMP)],
        **keys,
    )


# Runs and their results


def leak(cloud, name="leak", **keys):
    """A release of this cloud: of propane, at the origin, unless the keys say otherwise."""
    defaults = {"fuel": "propane"}
    if keys.keys().isdisjoint({"lon", "x", "route", "area"}):
        defaults |= {"x": 0, "y": 0}
    return gi.Release(name, cloud=cloud, **(defaults | keys))


def run(site, cloud, weather=WEST, steps=600, **keys):
    """Simulate a `leak` of this cloud over this site. The keys are the release's."""
    return gi.simulate(site, leak(cloud, **keys), weather, steps=steps)


def hazard_of(result):
    """H = -ln Q, of a run that has no immediate ignition. Hazards add where probabilities do not."""
    return -math.log1p(-float(result.p_delayed))


def warned(result, text):
    """Whether any warning of a result has these words in it."""
    return text in result.attrs["warnings"]


def has_caution(result, code):
    """Whether a result has a warning with exactly this code."""
    return code in result.attrs["warning_codes"].splitlines()


# Files, written in the working folder: use the `here` fixture


def write(name, text):
    """Write text or bytes to a file, with its line ends as given, and return the path."""
    path = Path(name)
    assert path.resolve().parent != ROOT.resolve(), "a test that writes files needs the `here` fixture"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def study_file(*changes, more="", cloud=CLOUD):
    """Write the standard study and its cloud, with each (old, new) replaced and `more` at the end. Return its path."""
    text = STUDY
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    write("cloud.csv", cloud)
    return write("study.toml", text + more)


def geojson(name, *features):
    """Write a GeoJSON file, and return its path. Each feature is (geometry, properties)."""
    entries = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(geometry), "properties": properties}
        for geometry, properties in features
    ]
    return write(name, json.dumps({"type": "FeatureCollection", "features": entries}))
