"""A gas pipeline that is cut right through, by Bell and Wilson's double exponential, as in ALOHA."""

from typing import NamedTuple

import numpy as np

from gridign.physics.outflow import Decay

LEAST_RESISTANCE = 50
"""In f l / D. The method is for a pipe in which friction governs the flow, and was checked from 94 to 130."""
LEAST_COMPRESSIBILITY = 0.6
"""A fluid with a lower Z is nearer a liquid, and boils in the pipe as it empties. The figure is gridign's own."""
_ROUGHNESS_M = 4.5e-5
"""Of commercial steel."""


class PipeEnd(NamedTuple):
    """The pipe on one side of the break. It is closed at its far end."""

    bore_m: float
    length_m: float

    @property
    def friction(self) -> float:
        """Darcy's factor for a rough pipe: f = 0.25 / (0.57 - log10(roughness / D))^2."""
        return float(0.25 / (0.57 - np.log10(_ROUGHNESS_M / self.bore_m)) ** 2)

    @property
    def resistance(self) -> float:
        """f l / D."""
        return self.friction * self.length_m / self.bore_m

    def decays(self, first_rate_kg_s: float, *, density_kg_m3: float, sound_m_s: float, gamma: float) -> list[Decay]:
        """m = m0 (exp(-t / (a^2 B)) + a exp(-t / B)) / (1 + a), for a pipe that holds M.

        B = (2/3) (l / c) sqrt(gamma f l / D) is the time in which it empties, and a = M / (B m0).
        """
        inventory_kg = density_kg_m3 * np.pi * self.bore_m**2 / 4 * self.length_m
        b_s = float(2 / 3 * self.length_m / sound_m_s * np.sqrt(gamma * self.resistance))
        a = inventory_kg / (b_s * first_rate_kg_s)
        return [Decay(first_rate_kg_s / (1 + a), a**2 * b_s), Decay(first_rate_kg_s * a / (1 + a), b_s)]
