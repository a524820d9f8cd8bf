"""Which figures each kind of result gets, as PNG."""

import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from gridign import plot
from gridign.analysis.sensitivity import risk_curve

Draw = Callable[..., Any]
"""Takes `ax`."""
_TALL = ("site", "ignition_map", "fire_map", "individual_risk", "siting", "grid", "comparison")


def png(draw: Draw, tall: bool = False) -> bytes:
    figure, data = (
        Figure((7.2, 6.4) if tall else (6.4, 4.2), layout="compressed" if tall else "constrained"),
        io.BytesIO(),
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(ax=figure.add_subplot())
        figure.savefig(data, format="png", dpi=130, bbox_inches="tight" if tall else None, metadata={"Software": None})
    return data.getvalue()


def _draws(result: xr.Dataset) -> dict[str, Draw]:
    content = result.attrs["content"]
    draws: dict[str, Draw] = {
        "run": {
            "site": plot.site_map,
            "ignition_map": plot.ignition_map,
            "fire_map": plot.fire_map,
            "probability_by_time": plot.probability_by_time,
            "probability_by_area": plot.probability_by_area,
            "sources": plot.shares,
            "risk_curve": lambda run, ax: plot.risk_curve(risk_curve(run), ax),
        },
        "screening": {
            "individual_risk": plot.individual_risk,
            "by_direction": plot.by_direction,
            "sources": plot.shares,
        },
        "difference": {"individual_risk": plot.individual_risk},
        "curve": {"risk_curve": plot.risk_curve},
        "surface": {"risk_surface": plot.risk_surface},
        "sensitivities": {"tornado": plot.tornado},
        "uncertainty": {"uncertainty": plot.uncertainty},
        "comparison": {"comparison": plot.comparison},
        "check": {"grid": plot.site_map},
    }.get(content, {})  # type: ignore[assignment]
    if any(name in result and result[name].notnull().any() for name in ("fn_per_year", "p_deaths_at_least")):
        draws["fn_curve"] = plot.fn_curve
    for number, name in enumerate(
        list(dict.fromkeys(result.spot_release.values))[:8] if "spot" in result.dims else [], 1
    ):
        draws[f"siting-{number}"] = partial(plot.siting_map, release=name)
    return draws


def figures(result: xr.Dataset) -> dict[str, bytes]:
    """By file name, without the suffix. The maps come first."""
    draws = sorted(_draws(result).items(), key=lambda item: not item[0].startswith(_TALL))
    return {name: png(partial(draw, result), name.startswith(_TALL)) for name, draw in draws}
