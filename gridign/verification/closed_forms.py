"""Cases whose answer can be written down. The equations and figures are those of Rew, Spencer & Franks."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
import xarray as xr

from gridign.analysis.sensitivity import risk_curve
from gridign.base.arrays import Floats
from gridign.clouds import Ellipses
from gridign.inputs.land_use import LandUse
from gridign.inputs.site import Site
from gridign.inputs.sources import Scattered, Surveyed
from gridign.verification.check import Check
from gridign.verification.conditions import run_from_origin

_M2_PER_HA = 1e4

# A disc that stands still on the release point.
_DISC_RADIUS_M = 100
_DISC_HA = math.pi * _DISC_RADIUS_M**2 / _M2_PER_HA
_DISC_MINUTES = 5
_EDGE_FRACTION = 0.2
"""The default depth of a cloud's edge, as a share of its radius."""

# The sources under it: pumps, which are intermittent, and flames, which are continuous.
_P = 0.3
_A = 0.2
_LAMBDA_PER_MIN = 0.5
_PUMPS_PER_HA = 0.5
_FLAMES_PER_HA = 0.05

_Q_PUMP = (1 - _A * _P) * math.exp(-_LAMBDA_PER_MIN * _P * _DISC_MINUTES)
"""Eq. 4: the chance that one pump has not lit the disc by its end."""

# Figures 3 and 4: a cloud grows from the middle of a small site, over continuous sources.
_SITE_HA = 1
_CLOUD_HA = 54
_OFFSITE_DENSITY_RATIO = 0.1


def closed_forms() -> Iterator[Check]:
    """Eqs. 4, 7 and 8, the edge share of a still disc, and the peak of the paper's Figure 4."""
    yield _one_source()
    yield from _scattered_sources()
    yield from _figures_3_and_4()


def _one_source() -> Check:
    pump = Surveyed("pump", x=10, y=20, p=_P, a=_A, lambda_per_min=_LAMBDA_PER_MIN)
    run = _under_the_disc(Site(background="none", sources=[pump]))
    return Check(
        case="eq. 4, one source",
        figure="p_delayed",
        computed=float(run.p_delayed),
        expected=1 - _Q_PUMP,
        tolerance=1e-9,
    )


def _scattered_sources() -> Iterator[Check]:
    pumps = Scattered("pumps", mu_per_ha=_PUMPS_PER_HA, p=_P, a=_A, lambda_per_min=_LAMBDA_PER_MIN)
    # Eq. 7: -ln Q = mu A (1 - q).
    hazard_of_pumps = _PUMPS_PER_HA * _DISC_HA * (1 - _Q_PUMP)
    one_type = _under_the_disc(Site(background=LandUse("yard", [pumps]), cell_m=1))
    yield Check(
        case="eq. 7, one type",
        figure="p_delayed",
        computed=float(one_type.p_delayed),
        expected=1 - math.exp(-hazard_of_pumps),
        tolerance=1e-3,
    )

    flames = _flames("flames", _FLAMES_PER_HA)
    # A flame has q = 0. Eq. 8: Q is the product over the types, so their hazards add.
    hazard_of_flames = _FLAMES_PER_HA * _DISC_HA
    two_types = _under_the_disc(Site(background=LandUse("yard", [pumps, flames]), cell_m=1))
    yield Check(
        case="eq. 8, two types",
        figure="p_delayed",
        computed=float(two_types.p_delayed),
        expected=1 - math.exp(-(hazard_of_pumps + hazard_of_flames)),
        tolerance=1e-3,
    )

    # Every part of a still disc is as likely to light as any other, so the edge's share is its share of the area.
    yield Check(
        case="a still disc",
        figure="edge share",
        computed=float(two_types.p_edge / two_types.p_delayed),
        expected=1 - (1 - _EDGE_FRACTION) ** 2,
        tolerance=3e-3,
    )


def _figures_3_and_4() -> Iterator[Check]:
    # With one source a hectare on site, the factor on the densities is mu itself.
    onsite = LandUse("on", [_flames("on", 1)])
    offsite = LandUse("off", [_flames("off", _OFFSITE_DENSITY_RATIO)])
    plot = shapely.Point(0, 0).buffer(_radius_m(_SITE_HA), quad_segs=256)
    site = Site([(plot, onsite)], background=offsite, cell_m=2)

    radius_m = _radius_m(_CLOUD_HA)
    growing = Ellipses(time_s=[0, 200], back_m=[0, -radius_m], front_m=[0, radius_m], half_width_m=[0, radius_m])
    curve = risk_curve(run_from_origin(site, growing))

    mu_per_ha = np.linspace(0.2, 0.3, 1001)  # the paper's peak is within these
    risk_ha = _risk_ha(mu_per_ha)
    yield Check(
        case="Figures 3 and 4",
        figure="peak mu per ha",
        computed=float(curve.peak_scale),
        expected=float(mu_per_ha[risk_ha.argmax()]),
        tolerance=1e-3,
    )
    yield Check(
        case="Figures 3 and 4",
        figure="peak risk, ha",
        computed=float(curve.peak_risk_m2) / _M2_PER_HA,
        expected=float(risk_ha.max()),
        tolerance=0.02,
    )


def _risk_ha(mu_onsite: Floats) -> Floats:
    """The expected area at ignition, by parts: the integral of A dP is that of Q dA, less A Q at the end.

    Q falls as exp(-mu A), first with the density on site and then with that outside.
    """
    mu_offsite = _OFFSITE_DENSITY_RATIO * mu_onsite
    unlit_at_the_fence = np.exp(-mu_onsite * _SITE_HA)
    unlit_at_the_end = unlit_at_the_fence * np.exp(-mu_offsite * (_CLOUD_HA - _SITE_HA))
    within_the_fence = (1 - unlit_at_the_fence) / mu_onsite
    beyond_the_fence = (unlit_at_the_fence - unlit_at_the_end) / mu_offsite
    return within_the_fence + beyond_the_fence - _CLOUD_HA * unlit_at_the_end


def _under_the_disc(site: Site) -> xr.Dataset:
    disc = Ellipses(
        time_s=[0, 60 * _DISC_MINUTES],
        back_m=[-_DISC_RADIUS_M, -_DISC_RADIUS_M],
        front_m=[_DISC_RADIUS_M, _DISC_RADIUS_M],
        half_width_m=[_DISC_RADIUS_M, _DISC_RADIUS_M],
    )
    return run_from_origin(site, disc)


def _flames(name: str, mu_per_ha: float) -> Scattered:
    return Scattered(name, mu_per_ha=mu_per_ha, p=1, on_s=1, off_s=0)


def _radius_m(area_ha: float) -> float:
    return math.sqrt(area_ha * _M2_PER_HA / math.pi)
