"""A leak's gas as a shallow layer: in a calm, in a light wind over terrain, or because the leak asks for it."""

from dataclasses import KW_ONLY, replace

from gridign.base.checked import checked
from gridign.clouds.conditions import Conditions
from gridign.clouds.layer.feed import Feed
from gridign.clouds.leaks.leak import Leak
from gridign.clouds.models.auto import Auto
from gridign.clouds.models.model import Mass, at_once
from gridign.clouds.models.shallow_layer import LINGER_S, MOST_DILUTION, Dilution, ShallowLayer

_LEAST_RADIUS_M = 0.01
_MOST_RADIUS_M = 1e4


def takes_layer(leak: Leak, gas: Auto, conditions: Conditions) -> bool:
    """`gas` is what the leak gives off."""
    return leak.model == "shallow-layer" or gas.takes_layer(conditions)


def layer_of(leak: Leak, gas: Auto, *, dilution: float = 1.0, radius_m: float | None = None) -> ShallowLayer:
    """The leak's own keys come before the `dilution` that its source would have."""
    return replace(
        gas.as_layer(),
        end_s=leak.end_s,
        linger_s=None if leak.end_s else LINGER_S,
        mixing=leak.mixing,
        cell_m=leak.cell_m,
        dilution=leak.dilution or min(max(dilution, 1.0), MOST_DILUTION),
        radius_m=None if radius_m is None else min(max(radius_m, _LEAST_RADIUS_M), _MOST_RADIUS_M),
    )


@checked
class BurstAndPool(ShallowLayer):
    """A vessel's burst, and then its pool's vapour. No other cloud can hold both.

    Parameters
    ----------
    burst_kg
        The mass that is airborne at once, in kg.
    burst_dilution
        Volumes of cloud for each volume of that fuel.
    """

    _: KW_ONLY
    burst_kg: Mass
    burst_dilution: Dilution

    @classmethod
    def of(cls, burst: ShallowLayer, pool: ShallowLayer) -> "BurstAndPool":
        assert burst.mass_kg is not None
        return cls(
            burst_kg=burst.mass_kg,
            burst_dilution=burst.dilution,
            rate_kg_s=pool.rate_kg_s,
            duration_s=pool.duration_s,
            end_s=pool.end_s,
            linger_s=pool.linger_s,
            dilution=pool.dilution,
            radius_m=pool.radius_m,
            mixing=pool.mixing,
            cell_m=pool.cell_m,
            temperature_k=pool.temperature_k,
        )

    def feeds(self, conditions: Conditions) -> list[Feed]:
        burst = ShallowLayer(mass_kg=self.burst_kg, dilution=self.burst_dilution, temperature_k=self.temperature_k)
        return burst.feeds(conditions) + super().feeds(conditions)

    def _amount(self) -> str:
        return f"{at_once(self.burst_kg)}, diluted {self.burst_dilution:.3g} times, and from a pool {super()._amount()}"
