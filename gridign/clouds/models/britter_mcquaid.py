"""Britter and McQuaid's curves (1988) for the concentration downwind of a dense release, as fitted by CCPS (1999).

For each of six concentration ratios, a fit gives beta = log10(distance / source length) against alpha, which says how
dense the release is beside the wind.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats

GREATEST_ALPHA = 1
"""Where the fits end. Past it they are held."""


class _Piece(NamedTuple):
    """beta = slope * alpha + intercept."""

    slope: float
    intercept: float

    def at(self, alpha: float) -> float:
        return self.slope * alpha + self.intercept


_Fits = dict[float, list[_Piece]]
"""By the ratio of the concentration to that at the source, falling. The pieces are in order of alpha."""

_CONTINUOUS: _Fits = {
    0.1: [_Piece(0, 1.75), _Piece(0.24, 1.88), _Piece(-0.50, 1.78)],
    0.05: [_Piece(0, 1.92), _Piece(0.36, 2.16), _Piece(0, 2.06), _Piece(-0.56, 1.96)],
    0.02: [_Piece(0, 2.08), _Piece(0.45, 2.39), _Piece(0, 2.25), _Piece(-0.54, 2.16)],
    0.01: [_Piece(0, 2.25), _Piece(0.49, 2.59), _Piece(0, 2.45), _Piece(-0.52, 2.35)],
    0.005: [_Piece(0, 2.40), _Piece(0.59, 2.80), _Piece(0, 2.63), _Piece(-0.48, 2.56)],
    0.002: [_Piece(0, 2.60), _Piece(0.39, 2.87), _Piece(0, 2.77), _Piece(-0.50, 2.71)],
}
_INSTANTANEOUS: _Fits = {
    0.1: [_Piece(0, 0.70), _Piece(0.26, 0.81), _Piece(0, 0.93)],
    0.05: [_Piece(0, 0.85), _Piece(0.26, 1.00), _Piece(-0.12, 1.12)],
    0.02: [_Piece(0, 0.95), _Piece(0.36, 1.19), _Piece(-0.26, 1.38)],
    0.01: [_Piece(0, 1.15), _Piece(0.34, 1.39), _Piece(-0.38, 1.66)],
    0.005: [_Piece(0, 1.48), _Piece(0.26, 1.62), _Piece(-0.30, 1.75)],
    0.002: [_Piece(0, 1.83), _Piece(-0.32, 1.92)],
}

# Short of the first fit, the ratio is k / (k + x^2), with x in source lengths.
_CONTINUOUS_NEAR_K = 306
_INSTANTANEOUS_NEAR_K = 3.24
_CONTINUOUS_NEAR_END = 30
"""In source lengths."""
_NEAR_SHARE_OF_FIRST_FIT = 0.6
"""The near field ends no further out than this, which leaves room to join it to the first fit."""
_NEAR_POINTS = 200
_TAIL_LENGTH = 1e4
"""Past the last fit, the ratio falls as the square of the distance, out to this many times as far."""


class Curve(NamedTuple):
    """The concentration ratio against distance in metres, as logarithms that are linear in between."""

    log_distance: Floats
    log_ratio: Floats
    alpha: float

    def ratio_at(self, x_m: Floats) -> Floats:
        """Upwind, it is the same as downwind."""
        return np.exp(np.interp(np.log(np.abs(x_m) + 1e-300), self.log_distance, self.log_ratio))

    def distance_to(self, ratio: float) -> float:
        # Negated, since np.interp needs a rising axis.
        return float(np.exp(np.interp(-np.log(ratio), -self.log_ratio, self.log_distance)))


def continuous_curve(g0: float, flow_m3_s: float, wind_m_s: float) -> Curve:
    """For a steady flow of gas whose reduced gravity is g0."""
    return _curve(
        _CONTINUOUS,
        alpha=0.2 * np.log10(g0**2 * flow_m3_s / wind_m_s**5),
        source_length_m=np.sqrt(flow_m3_s / wind_m_s),
        near_k=_CONTINUOUS_NEAR_K,
        near_end=_CONTINUOUS_NEAR_END,
    )


def instantaneous_curve(g0: float, volume_m3: float, wind_m_s: float) -> Curve:
    """For a volume of gas, released at once, whose reduced gravity is g0."""
    source_length_m = float(np.cbrt(volume_m3))
    return _curve(
        _INSTANTANEOUS,
        alpha=0.5 * np.log10(g0 * source_length_m / wind_m_s**2),
        source_length_m=source_length_m,
        near_k=_INSTANTANEOUS_NEAR_K,
        near_end=np.inf,
    )


def _curve(fits: _Fits, *, alpha: float, source_length_m: float, near_k: float, near_end: float) -> Curve:
    """The near field, the six fits and the tail, joined. Distances are in source lengths until the last line."""
    fitted = 10 ** np.array([_beta(pieces, min(alpha, GREATEST_ALPHA)) for pieces in fits.values()])
    near = min(_NEAR_SHARE_OF_FIRST_FIT * fitted[0], near_end) * np.geomspace(1e-3, 1, _NEAR_POINTS)
    near_ratios = near_k / (near_k + near**2)
    distances = np.array([*near, *fitted, fitted[-1] * _TAIL_LENGTH])
    ratios = np.array([*near_ratios, *fits, min(fits) / _TAIL_LENGTH**2])
    return Curve(np.log(source_length_m * distances), np.log(ratios), alpha)


def _beta(pieces: list[_Piece], alpha: float) -> float:
    """Each piece ends where it meets the next. The fits round those ends, which leaves steps of up to 2 %."""
    for piece, following in pairwise(pieces):
        meet_at_alpha = (following.intercept - piece.intercept) / (piece.slope - following.slope)
        if alpha <= meet_at_alpha:
            return piece.at(alpha)
    return pieces[-1].at(alpha)
