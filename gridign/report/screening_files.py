"""A screening's tables for a QRA, and its maps for a GIS."""

from pathlib import Path

import numpy as np
import xarray as xr

from gridign.base.plane import LOCAL
from gridign.io.gis import write_geojson, write_geotiff, write_tiles
from gridign.io.tables import write_table
from gridign.report.places import write_place_files
from gridign.results.by_weather import by_weather
from gridign.results.contours import risk_contours
from gridign.results.derived import releases_worst_first
from gridign.results.risk_tiles import is_tiled, risk_maps


def write_screening_files(screening: xr.Dataset, folder: Path) -> None:
    releases = [{"release": name, **figures} for name, figures in releases_worst_first(screening).items()]
    write_table(folder / "releases.csv", releases)
    write_table(folder / "screening.csv", by_weather(screening))
    write_place_files(screening, folder)
    # Individual risk is unknown unless every release has its frequency.
    if np.isfinite(screening.individual_risk.values).all():
        _write_individual_risk(screening, folder)


def _write_individual_risk(screening: xr.Dataset, folder: Path) -> None:
    crs = screening.crs.attrs["crs_wkt"] if "crs" in screening else LOCAL
    maps = risk_maps(screening)
    if is_tiled(screening):
        write_tiles(folder / "individual_risk.tif", maps, crs)
    else:
        write_geotiff(folder / "individual_risk.tif", *maps[0], crs)
    features = []
    for contour in risk_contours(screening):
        properties = {"per_year": contour.per_year, "harm_basis": screening.attrs["harm_basis"]}
        if contour.criteria:
            properties["criteria"] = "; ".join(contour.criteria)
        features.append((contour.area, properties))
    write_geojson(folder / "individual_risk.geojson", features, crs)
