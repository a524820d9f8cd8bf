"""Screenings of a study's variants, side by side."""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
import xarray as xr

from gridign.base.arrays import Floats, Ints
from gridign.errors import Caution, InputError
from gridign.grid.cells import Window
from gridign.grid.rasterise import rasterise
from gridign.grid.site_geometry import read_site_geometry
from gridign.results import kinds
from gridign.results.datasets import variable
from gridign.results.differences import COMPARED
from gridign.results.finish import Draft
from gridign.results.provenance import Provenance
from gridign.runs.backdrop import backdrop, relief_backdrop
from gridign.runs.prepare import Preparation

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_OFF_THE_MAP = -1
_SLIVER = 1e-6
"""Of a cell. Edges that are closer than this are one edge, but for rounding."""


def side_by_side(screenings: dict[str, Draft], base: Preparation) -> Draft:
    """By the variant's name. The first is the base case."""
    each = [draft.data for draft in screenings.values()]
    if any(np.isnan(data.fires_per_year) for data in each):
        raise InputError("diff compares yearly totals, so every release needs its frequency_per_year")
    data = _joined(list(screenings), each, base)
    for name in COMPARED:
        data[f"change_in_{name}"] = variable(f"change_in_{name}", "variant", data[name].values - data[name].values[0])
    return Draft(kind=kinds.DIFFERENCE, data=data, provenance=_provenance(screenings), cautions=_cautions(screenings))


def _joined(names: list[str], each: list[xr.Dataset], prepared_base: Preparation) -> xr.Dataset:
    base = each[0]
    window = holding_all(each)
    figures = [one[[*COMPARED, "fn_per_year", "whole_fn_per_year"]] for one in each]
    # Past its worst fire, a variant's FN curve is 0.
    data = xr.concat(figures, "variant", data_vars="all", join="outer", fill_value=0.0)
    data["whole_deaths"].attrs = base.whole_deaths.attrs
    risk = np.array([_risk_on(window, one) for one in each])
    data["individual_risk"] = (("variant", "y", "x"), risk, base.individual_risk.attrs)
    land_uses, cells, wider_backdrop = _land_uses_on(window, prepared_base)
    data["land_use_map"] = (("y", "x"), cells, base.land_use_map.attrs)
    data = data.assign_coords(
        variant=variable("variant", "variant", names),
        land_use=variable("land_use", "land_use", land_uses),
        x=("x", window.x, base.x.attrs),
        y=("y", window.y, base.y.attrs),
    )
    if "crs" in base:
        data["crs"] = base.crs
    data.attrs = base.attrs | {"drawing": _drawing(names, each, wider_backdrop)}
    return data


def _window_of(screening: xr.Dataset) -> Window:
    cell_m = json.loads(screening.attrs["drawing"])["cell_m"]
    column, row = (round(float(screening[axis][0]) / cell_m - 0.5) for axis in "xy")
    return Window(column=column, row=row, nx=screening.x.size, ny=screening.y.size, cell_m=cell_m)


def holding_all(screenings: list[xr.Dataset]) -> Window:
    """The base case's cells, widened to hold every variant."""
    windows = [_window_of(screening) for screening in screenings]
    cell_m = windows[0].cell_m
    in_cells = np.reshape([window.bounds for window in windows], (-1, 2)) / cell_m
    column, row = np.floor(in_cells.min(axis=0) + _SLIVER).astype(int).tolist()
    east, north = np.ceil(in_cells.max(axis=0) - _SLIVER).astype(int).tolist()
    return Window(column=column, row=row, nx=east - column, ny=north - row, cell_m=cell_m)


def _risk_on(window: Window, screening: xr.Dataset) -> Floats:
    """The mean over each cell of the window, whatever the size of the screening's own cells."""
    own = _window_of(screening)
    ratio = own.cell_m / window.cell_m
    by_row = _overlaps((own.row + np.arange(own.ny + 1)) * ratio - window.row, window.ny)
    by_column = _overlaps((own.column + np.arange(own.nx + 1)) * ratio - window.column, window.nx)
    return by_row @ screening.individual_risk.values @ by_column.T


def _overlaps(old_edges: Floats, new_count: int) -> "csr_array":
    """The share of each new cell that each old one covers, as [new, old]. The edges are counted in new cells."""
    from scipy.sparse import csr_array  # slow to import, and every study comes by this file

    edges = np.union1d(old_edges, np.arange(np.ceil(old_edges[0]), old_edges[-1]))
    lengths = np.diff(edges)
    is_real = lengths > _SLIVER
    middles = (edges[:-1] + lengths / 2)[is_real]
    new, old = middles.astype(int), np.searchsorted(old_edges, middles) - 1
    return csr_array((lengths[is_real], (new, old)), shape=(new_count, len(old_edges) - 1))


def _land_uses_on(window: Window, base: Preparation) -> tuple[list[str], Ints, dict[str, object]]:
    """The base case's land uses as far as any variant reaches: names, each cell's main one, and any new backdrop."""
    names = list(base.grid.land_uses)
    if window != base.grid.window:
        # A fault in a part of the map that no cloud reaches must not cost the comparison.
        with suppress(InputError):
            geometry = read_site_geometry(base.site, base.plane, window.bounds)
            wider = rasterise(geometry, window)
            names = list(dict.fromkeys([*names, *wider.land_uses]))
            wider_backdrop = backdrop(base.site, geometry) | relief_backdrop(base.site_relief, window.bounds)
            return names, wider.main_land_use(names), wider_backdrop
    own_cells = base.grid.main_land_use(names)
    cells = np.full((window.ny, window.nx), _OFF_THE_MAP, own_cells.dtype)
    cells[base.grid.window.within(window)] = own_cells
    return names, cells, {}


def _drawing(names: list[str], each: list[xr.Dataset], wider_backdrop: dict[str, object]) -> str:
    """The base case's, with the releases that each variant has somewhere else."""
    base, *variants = (json.loads(screening.attrs["drawing"]) for screening in each)
    base_shapes = _release_shapes(base)
    moved = {
        name: [shape for shape in _release_shapes(variant) if shape not in base_shapes]
        for name, variant in zip(names[1:], variants, strict=True)
    }
    return json.dumps(base | wider_backdrop | {"variant_releases": moved})


def _release_shapes(drawing: dict[str, Any]) -> list[str]:
    """As WKT."""
    routes = drawing["routes"]
    points = [shapely.Point(points[0]).wkt for name, points in drawing["releases"].items() if name not in routes]
    return [*points, *(route["shape"] for route in routes.values())]


def _is_same(variant: xr.Dataset, base: xr.Dataset) -> bool:
    return _window_of(variant) == _window_of(base) and all(
        np.allclose(variant[key], base[key], rtol=1e-12, atol=0, equal_nan=True)
        for key in (*COMPARED, "fn_per_year", "individual_risk")
    )


def _cautions(screenings: dict[str, Draft]) -> list[Caution]:
    (_, base), *variants = screenings.items()
    cautions = []
    for name, draft in variants:
        if _is_same(draft.data, base.data):
            text = f"variant '{name}' gives exactly the base case's answer: check that its names match the study's"
            cautions.append(Caution("variant-changes-nothing", text))
    cautions += base.cautions
    said = [*base.provenance.cautions, *base.cautions]
    for name, draft in variants:
        own = [*draft.provenance.cautions, *draft.cautions]
        cautions += [caution.about(f"variant '{name}'") for caution in own if caution not in said]
    return cautions


def _provenance(screenings: dict[str, Draft]) -> Provenance:
    """The base case's, with every variant's files, library entries and inputs."""
    (_, base), *variants = screenings.items()
    checksums: dict[str, str] = {}
    guesses: list[dict[str, str]] = []
    library: list[dict[str, str]] = []
    for draft in screenings.values():
        checksums |= json.loads(draft.provenance.attributes["checksums"])
        library += [entry for entry in json.loads(draft.provenance.attributes["library"]) if entry not in library]
        guesses += [guess for guess in json.loads(draft.provenance.attributes["guesses"]) if guess not in guesses]
    inputs = {name: json.loads(draft.provenance.attributes["inputs"]) for name, draft in variants}
    merged = {
        "checksums": json.dumps(checksums),
        "guesses": json.dumps(guesses),
        "library": json.dumps(library),
        "variant_inputs": json.dumps(inputs),
    }
    return base.provenance._replace(attributes=base.provenance.attributes | merged)
