"""Fit the library's on-site land uses, so that jets on even ground follow the UKOOA look-up curves.

usage: python -m benchmarks.fit_plants

Each land use has one number that is fitted: the density of its one source. docs/calibration.md gives the reasons for
the choices below. The script prints each entry, and then how releases that were not fitted stand to its curve.
"""

import tomllib
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

import gridign as gi
from gridign.analysis.other_rates import at_rate

CURVES = {
    "small-plant": "small-plant-gas",
    "large-plant": "large-plant-gas",
    "congested-plant": "large-plant-confined-gas",
    "tank-farm": "tank-gas-industrial",
}
"""By land use."""
RATES_KG_S = (1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0)
IMMEDIATE_SHARE = 0.3
"""Of the curve's probability, at each rate."""

_TRIAL_SOURCE = gi.Scattered("equipment", mu_per_ha=10, strength="medium", on_s=900, off_s=900)
_TRIAL_SITE = gi.Site(background=gi.LandUse("plant", [_TRIAL_SOURCE]), crs="local")
D5 = gi.Weather("D", wind_m_s=5, from_deg=270)
F2 = gi.Weather("F", wind_m_s=2, from_deg=270, period="night")


class Jet(NamedTuple):
    """A level jet that points downwind from a height of 1 m. Its hole is sized to give each rate."""

    fuel: str
    pressure_barg: float | None
    """None for a liquid at its vapour pressure."""
    weather: gi.Weather = D5
    duration_s: float = 600

    def release(self, rate_kg_s: float) -> gi.Release:
        release = gi.Release(
            "jet",
            x=0,
            y=0,
            fuel=self.fuel,
            phase="liquid" if self.pressure_barg is None else "gas",
            pressure_barg=self.pressure_barg,
            leak=gi.Leak(hole_mm=25, duration_s=self.duration_s),
            immediate=0,
        )
        return at_rate(release, rate_kg_s)

    def runs(self, site: gi.Site) -> list[xr.Dataset]:
        return [gi.simulate(site, self.release(rate_kg_s), self.weather) for rate_kg_s in RATES_KG_S]


METHANE = Jet("methane", pressure_barg=50)
LIQUEFIED_PROPANE = Jet("propane", pressure_barg=None)
FITTED = {"Methane at 50 barg": METHANE, "Liquefied propane": LIQUEFIED_PROPANE}
NOT_FITTED = {
    "Propane gas at 5 barg": Jet("propane", pressure_barg=5),
    "Methane, F2": METHANE._replace(weather=F2),
    "Liquefied propane, F2": LIQUEFIED_PROPANE._replace(weather=F2),
    "Liquefied propane, 2 minutes": LIQUEFIED_PROPANE._replace(duration_s=120),
    "Liquefied propane, 30 minutes": LIQUEFIED_PROPANE._replace(duration_s=1800),
    "Hydrogen at 50 barg": Jet("hydrogen", pressure_barg=50),
}


def fitted_source(runs: list[xr.Dataset], curve: str) -> gi.Scattered:
    """With its density rounded as the library holds it."""
    median = gi.calibrate(runs, curve=curve, immediate_share=IMMEDIATE_SHARE).density_fitted.item()
    return replace(_TRIAL_SOURCE, mu_per_ha=gi.Lognormal(float(f"{median:.3g}"), round(_scatter(runs, curve), 1)))


def _scatter(runs: list[xr.Dataset], curve: str) -> float:
    """The factor within which nine jets in ten would put the density.

    It is from the delayed part alone. The immediate part is taken from the curve, so the total sets no lower limit.
    """
    p_curve = gi.published.ukooa(np.array(RATES_KG_S), curve)
    p_immediate = IMMEDIATE_SHARE * p_curve
    p_given_a_cloud = (p_curve - p_immediate) / (1 - p_immediate)
    target = dict(zip(RATES_KG_S, p_given_a_cloud, strict=True))
    fit = gi.calibrate(runs, curve=target, rates_kg_s=RATES_KG_S * len(FITTED))
    (land_use,) = tomllib.loads(fit.attrs["library_file"])["land_use"].values()
    return land_use["source"][0]["mu_per_ha"]["factor"]


def over_the_curve(jet: Jet, land_use: gi.LandUse | str, curve: str) -> tuple[np.ndarray, np.ndarray]:
    """At each rate, from fresh runs: the total probability over the curve's, and the delayed part over the curve's."""
    p_curve = gi.published.ukooa(np.array(RATES_KG_S), curve)
    p_immediate = IMMEDIATE_SHARE * p_curve
    p_given_a_cloud = np.array([float(run.p_ignition) for run in jet.runs(gi.Site(background=land_use, crs="local"))])
    p_delayed = (1 - p_immediate) * p_given_a_cloud
    return (p_immediate + p_delayed) / p_curve, p_delayed / (p_curve - p_immediate)


def _print_table(title: str, ratios: dict[str, list[np.ndarray]]) -> None:
    print(f"\n{title}\n\n| Jet | {' | '.join(f'`{name}`' for name in CURVES)} |\n|---{'|---' * len(CURVES)}|")
    for jet, by_land_use in ratios.items():
        print(f"| {jet} | {' | '.join(f'{ratio.min():.2g} to {ratio.max():.2g}' for ratio in by_land_use)} |")


def main() -> None:
    warnings.simplefilter("ignore", gi.ModelWarning)
    runs = [run for jet in FITTED.values() for run in jet.runs(_TRIAL_SITE)]
    land_uses = [gi.LandUse(name, [fitted_source(runs, curve)]) for name, curve in CURVES.items()]
    print("For gridign/data/land_uses.toml:")
    for use in land_uses:
        density = use.sources[0].mu_per_ha
        print(f"  {use.name}: mu_per_ha = {{ median = {density.median:g}, factor = {density.factor:g} }}")

    totals = {}
    delayed = {}
    for name, jet in (FITTED | NOT_FITTED).items():
        totals[name], delayed[name] = zip(
            *(over_the_curve(jet, use, CURVES[use.name]) for use in land_uses), strict=True
        )
    _print_table("The total probability over the curve's, from 1 to 100 kg/s", totals)
    _print_table("The delayed part alone", {name: delayed[name] for name in FITTED})


if __name__ == "__main__":
    main()
