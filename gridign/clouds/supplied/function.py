"""A cloud from a user's own function of place and time."""

import hashlib
from collections.abc import Callable
from dataclasses import KW_ONLY, field
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from gridign.base.checked import Many, NonNegative, Number, Positive, checked
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Track
from gridign.clouds.supplied.base import FROM_PYTHON, Supplied, check_frames
from gridign.clouds.supplied.field_mass import FieldMass
from gridign.clouds.supplied.function_sampling import PROBE_GAPS, Formula, Lattice, followed
from gridign.clouds.supplied.pure_gas import PURE_GAS, capped, is_only_a_peak
from gridign.clouds.tracks.field_frames import FieldFrames
from gridign.clouds.tracks.function import FunctionTrack
from gridign.errors import Caution, InputError
from gridign.physics.fuels import gas_density

_FEWEST_NODES_PER_INRADIUS = 2
_MOST_PROBES = 1_000_000


@checked
class Function(Supplied):
    """A cloud given by your own function for its concentration. gridign chooses where and when to call it.

    Parameters
    ----------
    concentration
        Called as `concentration(x, y, time_s)`, with two arrays of one length and one time. It gives the volume
        fraction at each point, at ground level. x is downwind of the release and y to its left, in metres.
    x, y
        The least and the greatest of each, in metres. There is no gas outside them.
    time_s
        The first and the last time, in seconds since the release.
    briefest_s
        Gas that comes and goes again in less than this, in seconds, may be missed. By default it is about a
        two-thousandth of the span of `time_s`.
    depth_m
        Sources higher than this, in metres, are clear of the cloud. By default those over 3 m are left out.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default inert.
    """

    # In the other supplied clouds this key is one number. `field` keeps their default from being inherited.
    concentration: Callable[..., Any] = field()  # type: ignore[assignment, misc]
    _: KW_ONLY
    x: Many[Number]
    y: Many[Number]
    time_s: Many[NonNegative]
    briefest_s: Positive | None = None

    def __post_init__(self) -> None:
        for key in ("x", "y", "time_s"):
            ends = getattr(self, key)
            if len(ends) != 2 or ends[0] >= ends[1]:
                raise InputError(f"{key}: should be two numbers, the lesser first, such as (0, 300)")
        if self.briefest_s is not None and np.ptp(self.time_s) > _MOST_PROBES * self.briefest_s:
            raise InputError(f"briefest_s: should be at least the span of time_s over {_MOST_PROBES:,}")

    def depends_on(self, conditions: Conditions) -> DependsOn:
        if self.depth_m is None:
            return DependsOn.GAS
        return DependsOn.GAS | DependsOn.AIR_TEMPERATURE  # for its mass

    def track(self, conditions: Conditions) -> Track:
        formula = self._formula()
        ufl = conditions.ufl(self.rich or "inert")
        cautions = _on_peak(formula, conditions.lfl)
        frames = followed(formula, conditions.lfl, ufl)
        check_frames(len(frames.times_s), conditions)
        # Whatever gaps are left are jumps, which no more frames would close.
        cautions += [caution for caution in frames.cautions() if caution.code != "frames-apart"]
        cautions += _on_smallness(frames)
        make_track = partial(
            FunctionTrack,
            frames,
            fraction=formula.fraction,
            mass_kg=self._flammable_mass(formula, frames, conditions),
            lfl=conditions.lfl,
            ufl=ufl,
        )
        name = getattr(self.concentration, "__name__", type(self.concentration).__name__)
        span = f"from {formula.start_s:g} to {formula.end_s:g} s"
        description = f"function '{name}', followed at {len(frames.times_s)} times {span}"
        description += f", and watched every {formula.briefest_s:.2g} s"
        return self._build(make_track, FROM_PYTHON, description, cautions)

    def checksum(self) -> str:
        """The SHA-256 of its values over the whole extent. Its text would not show the variables that it uses."""
        sha256 = hashlib.sha256()
        formula = self._formula()
        for frame in chain(formula.survey(), (frame for _, frame in formula.probes())):
            sha256.update(np.minimum(frame, 1).astype(np.float32).tobytes())
        return sha256.hexdigest()

    def _formula(self) -> Formula:
        west, east = self.x
        south, north = self.y
        start_s, end_s = self.time_s
        return Formula(
            function=self.concentration,
            bounds=(west, south, east, north),
            start_s=start_s,
            end_s=end_s,
            briefest_s=self.briefest_s or (end_s - start_s) / PROBE_GAPS,
        )

    def _flammable_mass(self, formula: Formula, frames: FieldFrames, conditions: Conditions) -> FieldMass | None:
        """None if nothing says how deep the gas is, or how heavy."""
        molar_mass_g_mol = conditions.fuel.molar_mass_g_mol
        if self.depth_m is None or molar_mass_g_mol is None:
            return None
        lattice = Lattice(frames.x, frames.y)
        return FieldMass(
            times_s=frames.times_s,
            x=frames.x,
            y=frames.y,
            heights_m=np.zeros(1),
            depth_m=self.depth_m,
            read=lambda level, frame: np.minimum(formula.frame(lattice, frames.times_s[frame]), 1),
            lfl=conditions.lfl,
            fuel_kg_m3=gas_density(molar_mass_g_mol, conditions.weather.air_k),
        )


def _on_peak(formula: Formula, lfl: float) -> list[Caution]:
    peak = max(float(frame.max()) for frame in formula.survey())
    if peak <= PURE_GAS:
        return []
    if not is_only_a_peak(formula.survey(), lfl):
        raise InputError(
            f"the function gives up to {peak:.3g}, and much of its cloud is over pure gas: "
            "it should give a volume fraction, which is 0.05 for 5 %"
        )
    return [capped(peak)]


def _on_smallness(frames: FieldFrames) -> list[Caution]:
    """A cloud may slip between the nodes, wholly or in part, if its extent is far larger than it is."""
    spacing_m = max(np.diff(frames.x).min(), np.diff(frames.y).min())
    if frames.inradius_m >= _FEWEST_NODES_PER_INRADIUS * spacing_m:
        return []
    found = "a cloud only a few nodes across" if any(frames.blocks) else "no flammable gas"
    text = f"nodes {spacing_m:.2g} m apart found {found}, and may have missed some: narrow x, y and time_s to the cloud"
    return [Caution("function-extent-too-wide", text)]
