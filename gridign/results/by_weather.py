"""A screening averaged over the wind's directions: the figures of each release in each weather, as a QRA takes them."""

import numpy as np
import xarray as xr

from gridign.ignition.equations import given_not_immediate
from gridign.results.records import Record, release_records

_AVERAGED = ("p_delayed", "p_ignition", "p_explosion", "risk_m2", "risk_offsite_m2", "fatalities", "fatalities_offsite")
_FROM_THE_RELEASE_RATE = ("rate_kg_s", "p_lookup", "lookup_curve", "p_cox")


def by_weather(screening: xr.Dataset) -> list[Record]:
    """One record for each release and each weather that it can happen in."""
    weight = screening.weight.sum("direction").values
    # A pair with no weight gets no record, so any divisor will do for it.
    divisor = np.where(weight > 0, weight, 1)
    # min_count keeps unknown deaths unknown: a plain sum of NaN is zero.
    averaged = (*_AVERAGED, "p_detected") if "p_detected" in screening else _AVERAGED
    means = {
        name: (screening.weight * screening[name]).sum("direction", min_count=1).values / divisor for name in averaged
    }
    found = []
    for r, (release_name, release) in enumerate(release_records(screening).items()):
        for w in np.flatnonzero(weight[r] > 0):
            figures = {name: mean[r, w] for name, mean in means.items()}
            p_delayed = figures.pop("p_delayed")
            record = {
                "release": release_name,
                "weather": screening.weather.values[w],
                "weight": weight[r, w],
                "frequency_per_year": release["frequency_per_year"] * weight[r, w],
                "p_immediate": release["p_immediate"],
                "p_delayed": p_delayed,
                "p_delayed_given_not_immediate": float(given_not_immediate(release["p_immediate"], p_delayed)),
                **figures,
                **{name: release[name] for name in _FROM_THE_RELEASE_RATE},
                "harm_basis": screening.attrs["harm_basis"],
            }
            found.append(record)
    return found
