"""A steady jet in three dimensions: its axis from the hole to the LFL, and the sections across it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gridign.base.arrays import Floats, floats
from gridign.kernels import jet as kernels
from gridign.kernels.jet_sections import PROFILE, Sections, in_columns

_CHANGE_PER_SECTION = 0.1
"""From one section to the next: the turn of the axis in radians, or the change in the logarithm of a size."""
_BEFORE_THE_TIP = 3 * np.linspace(0, 1, 9) ** 2
"""More sections, counted back from the last, where the outline closes like a parabola."""
_UPRIGHT = 1e-9
"""An axis that leans by less than this, in radians, has no sideways of its own."""


@dataclass(frozen=True, eq=False, kw_only=True)
class JetPath:
    """Arrays have a row for each step along the axis. Vectors are x downwind, y to the left and z up."""

    path_m: Floats
    """The distance along the axis."""
    time_s: Floats
    """The time that the gas takes to get there."""
    centre_m: Floats
    along: Floats
    """The direction of the axis, as a unit vector."""
    radius_m: Floats
    """b, of a round jet with even profiles that has the same fluxes."""
    width_m: Floats
    """B, the scale of the concentration sideways."""
    depth_m: Floats
    """H, its scale upwards."""
    fraction: Floats
    """c0, the mole fraction on the axis, which ends at `lfl`."""
    lfl: float
    fuel_kg_m3: float
    """The density of the pure fuel at the air's temperature."""

    @classmethod
    def of_steps(cls, steps: Floats, lfl: float, fuel_kg_m3: float) -> "JetPath":
        """From the kernel's rows, with the last step, which overshoots, cut back to the LFL."""
        before, after = steps[-2:, kernels.FRACTION]
        share = (before - lfl) / (before - after)
        steps = np.vstack([steps[:-1], steps[-2] + share * (steps[-1] - steps[-2])])
        return cls(
            path_m=steps[:, kernels.PATH],
            time_s=steps[:, kernels.TIME],
            centre_m=steps[:, [kernels.X, kernels.Y, kernels.Z]],
            along=steps[:, [kernels.AXIS_X, kernels.AXIS_Y, kernels.AXIS_Z]],
            radius_m=steps[:, kernels.RADIUS],
            width_m=steps[:, kernels.WIDTH],
            depth_m=steps[:, kernels.DEPTH],
            fraction=steps[:, kernels.FRACTION],
            lfl=lfl,
            fuel_kg_m3=fuel_kg_m3,
        )

    @property
    def length_m(self) -> float:
        """The distance along the axis to the LFL."""
        return float(self.path_m[-1])

    @property
    def half_width_m(self) -> float:
        """The greatest distance sideways from the axis to the LFL."""
        return float((self.width_m * scales_to_lfl(np.log(self.fraction), self.lfl)).max())

    def travelled_m(self, time_s: Floats | float) -> Floats:
        """How far along the axis gas has gone, so long after it left the hole."""
        return np.asarray(np.interp(time_s, self.time_s, self.path_m))

    @cached_property
    def fuel_so_far_kg(self) -> Floats:
        """The fuel in gas over the LFL, from the hole to each step: the integral of rho (c0 - LFL) pi b^2 / 1.49."""
        kg_per_m = self.fuel_kg_m3 * (self.fraction - self.lfl) * np.pi * self.radius_m**2 / PROFILE
        in_step_kg = np.diff(self.path_m) * (kg_per_m[:-1] + kg_per_m[1:]) / 2
        return np.append(0.0, np.cumsum(in_step_kg))

    def concentration(self, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Floats:
        """The mole fraction at points, in metres. It is zero behind the hole, and past the end of the path."""
        at = np.broadcast_arrays(x, y, z)
        x, y, z = (floats(coordinate.flatten()) for coordinate in at)
        return in_columns(self.sections, x, y, z, z, self.lfl).fraction.reshape(at[0].shape)

    @cached_property
    def sections(self) -> Sections:
        """Only enough to be taken as straight between them."""
        turn = np.linalg.norm(np.diff(self.along, axis=0), axis=1)
        growth = np.abs(np.diff(np.log([self.fraction, self.width_m, self.depth_m]))).max(axis=0)
        sections_so_far = np.append(0.0, np.cumsum(np.hypot(turn, growth))) / _CHANGE_PER_SECTION
        last = sections_so_far[-1]
        before_tip = np.maximum(last - _BEFORE_THE_TIP, 0)
        evenly = np.linspace(0, before_tip[-1], int(last) + 1)
        return self.sections_at(np.interp(np.union1d(evenly, before_tip), sections_so_far, self.time_s))

    def sections_at(self, times_s: Floats) -> Sections:
        """Those that the gas reaches after some rising times."""

        def at_times(values: Floats) -> Floats:
            return np.interp(times_s, self.time_s, values)

        along = _unit(np.column_stack([at_times(part) for part in _never_reversed(self.along).T]))
        sideways = np.column_stack([-along[:, 1], along[:, 0], np.zeros(len(along))])
        sideways[np.linalg.norm(sideways, axis=1) < _UPRIGHT] = (0, 1, 0)
        sideways = _never_reversed(_unit(sideways))
        return Sections(
            time_s=floats(times_s),
            centre_m=np.column_stack([at_times(part) for part in self.centre_m.T]),
            along=along,
            sideways=sideways,
            upwards=floats(np.cross(along, sideways)),
            width_m=at_times(self.width_m),
            depth_m=at_times(self.depth_m),
            log_fraction=np.log(at_times(self.fraction)),
        )


def scales_to_lfl(log_fraction: Floats, lfl: float) -> Floats:
    """How far the LFL is from the axis, in units of B sideways and of H upwards: sqrt(ln(c0 / LFL) / 1.49)."""
    return np.sqrt(np.maximum(log_fraction - np.log(lfl), 0) / PROFILE)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _never_reversed(vectors: Floats) -> Floats:
    """The same lines, each pointing the way of the one before. A jet into the wind may stall and come straight back."""
    reverses = (vectors[:-1] * vectors[1:]).sum(axis=1) < 0
    signs = np.append(1.0, np.cumprod(np.where(reverses, -1.0, 1.0)))
    return vectors * signs[:, None]
