"""A cloud that is an ellipse on the wind's axis, linear in time between frames."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from gridign.base.arrays import Floats, floats
from gridign.clouds.interface import Edge, Exposure, Track, hull_of, phases
from gridign.clouds.intervals import History, Intervals, above
from gridign.kernels import ellipse as kernels

_WIDTH_ERROR = 1e-4
"""Of the greatest half-width: how closely the kernel's legs follow an ellipse that changes its shape."""
_CORE_STEPS = 32


class Frames(NamedTuple):
    """Time, centre, half-length and half-width."""

    t: Floats
    c: Floats
    a: Floats
    b: Floats

    def at(self, t: Any) -> "Frames":
        return Frames(t, *(np.interp(t, self.t, column) for column in self[1:]))

    def kinked_at(self, value: Floats) -> "Frames":
        """The same motion, with a frame wherever a value that is linear between frames passes zero."""
        turn = np.flatnonzero(value[:-1] * value[1:] < 0)
        times = self.t[turn] + np.diff(self.t)[turn] * value[turn] / (value[turn] - value[turn + 1])
        return self.at(np.union1d(self.t, times)) if len(turn) else self

    def legs(self) -> Floats:
        """The kernel's rows. Frames are added until the squared aspect ratio is near enough linear between them."""
        frames, tolerance = self, _WIDTH_ERROR * self.b.max()
        for _ in range(30):
            (t, c, a, b), flat = frames, (frames.a == 0) & (frames.b == 0)
            ratio = (a / np.maximum(b, tolerance / 100 + 1e-100)) ** 2
            r0, r1 = np.where(flat[:-1], ratio[1:], ratio[:-1]), np.where(flat[1:], ratio[:-1], ratio[1:])
            a_middle, b_middle = (a[:-1] + a[1:]) / 2, (b[:-1] + b[1:]) / 2
            error = np.abs(a_middle / np.sqrt((r0 + r1) / 2 + 1e-300) - b_middle)
            coarse = (error > tolerance) & (a_middle > tolerance)
            if not coarse.any() or len(t) > 2 * len(self.t) + 20_000:
                break
            frames = self.at(np.union1d(t, (t[:-1] + t[1:])[coarse] / 2))
        width = np.minimum(b[:-1], b[1:]), np.maximum(b[:-1], b[1:]) * (a_middle > 0)
        return np.column_stack([t[:-1], t[1:], c[:-1], c[1:], a[:-1], a[1:], r0, r1, *width])


def thinned(t: Floats, *columns: Floats, count: int = 64) -> Any:
    """The rows of a smooth curve to keep, closest where it bends most."""
    bend = sum(np.abs(np.diff(np.diff(column) / np.diff(t))) / (np.ptp(column) + 1e-100) for column in columns)
    effort = np.concatenate([[0], np.cumsum(np.sqrt(bend * (t[2:] - t[:-2])))])
    return np.unique([0, *np.searchsorted(effort, np.linspace(0, effort[-1], count)), len(t) - 1])


class _Sweep:
    """Frames made ready for the kernel."""

    def __init__(self, frames: Frames) -> None:
        self.empty = min(frames.a.max(), frames.b.max()) < 1e-6
        if self.empty:
            return
        self.legs = frames.legs()
        west, east = (frames.c - frames.a).min(), (frames.c + frames.a).max()
        nx, ny = (1, 1) if len(self.legs) == 1 else (96, 24) if len(self.legs) < 2000 else (48, 8)
        self.tiles = (float(west), float(east - west) / nx, float(frames.b.max()) / ny, nx, ny)
        self.first, size = np.empty(nx * ny + 1, np.int32), 16 * nx * ny
        while True:
            self.listed = np.empty((size, 2), np.int32)
            size = kernels.index_legs(self.legs, *self.tiles, self.first, self.listed)
            if size <= len(self.listed):
                self.listed = self.listed[:size].copy()
                break

    def cover(self, x: Floats, y: Floats) -> Intervals:
        if self.empty:
            return Intervals.blank()
        size = len(x) + 64
        while True:
            out = Intervals.blank(size)
            size = kernels.cover(x, y, self.legs, self.tiles, self.first, self.listed, *out)
            if size <= out.size:
                return out.take(slice(size))


@dataclass
class EllipseTrack(Track):
    frames: Frames
    fraction: Floats
    """The concentration at each frame, even over the ellipse."""

    def __post_init__(self) -> None:
        self.frames = Frames(*map(floats, self.frames))
        t = self.frames.t
        self.breaks = phases(t, self.frames.a * self.frames.b)
        self.inradius = float(np.minimum(*self.frames.at(np.union1d(t, (t[:-1] + t[1:]) / 2))[2:]).max())
        self.hull = hull_of(_rims(self.frames, 32, 1 / np.cos(np.pi / 32)).reshape(-1, 2) if self.inradius else t[:0])

    @cached_property
    def _outer(self) -> _Sweep:
        return _Sweep(self.frames)

    @cached_property
    def _inner(self) -> _Sweep | None:
        if self.fraction.max() <= self.ufl:
            return None
        return _Sweep(only_while(self.frames, self.fraction - self.ufl))

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        inside = self._outer.cover(x, y)
        return Exposure(inside, inside.without(self._inner.cover(x, y)) if self._inner else inside)

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        frames = self.frames.kinked_at(self.frames.a - self.frames.b)
        frames = frames.kinked_at(np.minimum(frames.a, frames.b) - edge.width(np.minimum(frames.a, frames.b)))
        width = edge.width(np.minimum(frames.a, frames.b))
        shrunk = frames._replace(a=np.maximum(frames.a - width, 0), b=np.maximum(frames.b - width, 0))
        rough = _Sweep(shrunk).cover(x, y)
        if np.allclose(frames.a, frames.b, rtol=1e-6) or not rough.size:
            return rough
        # What lies a given distance inside an ellipse is no ellipse, but lies within the shrunk one.
        (exact,) = above(self._margins(x[rough.point], y[rough.point], rough, edge), [0.0])
        return exact._replace(point=rough.point[exact.point])

    def _margins(self, x: Floats, y: Floats, spans: Intervals, edge: Edge) -> History:
        steps = min(max(_CORE_STEPS, len(self.frames.t) * 4), 8 * _CORE_STEPS)
        for share in (1 - np.cos(np.linspace(0, np.pi, steps + 1))) / 2:
            t, c, a, b = self.frames.at(spans.start + share * (spans.end - spans.start))
            yield t, kernels.depth_within(x - c, y, a, b) - edge.width(np.minimum(a, b))

    def concentration(self, x: Floats, y: Floats, t: Any) -> Floats:
        return np.interp(t, self.frames.t, self.fraction) + 0 * x

    def outline(self, t: float) -> Any:
        now = self.frames.at(np.array([t]))
        return shapely.Polygon(_rims(now, 180, 1.0001)[0]) if now.a[0] * now.b[0] > 0 else shapely.Polygon()

    def peak(self) -> tuple[float, float]:
        t = self.frames.t
        t, _, a, b = self.frames.at(np.union1d(t, np.linspace(t[0], t[-1], 1000)))
        area = np.pi * a * b
        n = int(np.argmax(area >= 0.99 * area.max()))
        return float(area.max()), float(
            np.interp(0.99 * area.max(), area[n - 1 : n + 1], t[n - 1 : n + 1]) if n else t[0]
        )

    def reach(self) -> float:
        _, c, a, b = self.frames
        solid = np.convolve((a > 0) & (b > 0), [1, 1, 1])[1:-1] > 0
        return float((c + a)[solid].max()) if solid.any() else 0.0


@dataclass
class PuffTrack(EllipseTrack):
    """A round Gaussian puff, whose `fraction` is at its centre. Its gas goes on past the outline."""

    sigma: Floats

    @cached_property
    def _inner(self) -> _Sweep | None:
        radius = gaussian_radius(self.sigma, self.fraction, self.ufl)
        return _Sweep(self.frames._replace(a=radius, b=radius)) if radius.any() else None

    def concentration(self, x: Floats, y: Floats, t: Any) -> Floats:
        centre, sigma = (np.interp(t, self.frames.t, column) for column in (self.frames.c, self.sigma))
        log_peak = np.interp(t, self.frames.t, np.log(self.fraction + 1e-300))
        return np.exp(np.minimum(log_peak - ((x - centre) ** 2 + y**2) / (2 * sigma**2), 0))

    def history(self, x: Floats, y: Floats) -> History:
        t, c = self.frames[:2]
        passage = np.concatenate([[0], np.cumsum(np.diff(c) / self.sigma[1:])])  # in sigmas travelled
        for time in np.interp(np.linspace(0, passage[-1], min(int(6 * passage[-1]) + 2, 3000)), passage, t):
            yield time, self.concentration(x, y, time)


def gaussian_radius(sigma: Floats, peak: Floats, level: float) -> Floats:
    """How far from its middle a Gaussian profile, capped at 1, falls to a level."""
    return sigma * np.sqrt(2 * np.log(np.maximum(peak / level, 1))) * (level < 1)


def only_while(frames: Frames, value: Floats) -> Frames:
    """The same ellipses, shrunk to nothing while a value that is linear between frames is negative."""
    turns = np.setdiff1d(frames.kinked_at(value).t, frames.t)
    moment = 1e-9 * np.ptp(frames.t)
    t, c, a, b = frames.at(np.unique(np.concatenate([frames.t, turns - moment, turns + moment])))
    there = np.interp(t, frames.t, value) >= 0
    return Frames(t, c, a * there, b * there)


def still_disc(radius_m: float) -> EllipseTrack:
    """A disc about the release that stands from 0 to 1 s."""
    radius = np.full(2, radius_m)
    return EllipseTrack(Frames(np.array([0.0, 1.0]), np.zeros(2), radius, radius), np.ones(2))


def nothing() -> EllipseTrack:
    return EllipseTrack(Frames(np.array([0.0, 1.0]), *np.zeros((3, 2))), np.zeros(2))


def _rims(frames: Frames, corners: int, scale: float) -> Floats:
    angle = (np.arange(corners) + 0.5) * 2 * np.pi / corners
    x = frames.c[:, None] + scale * frames.a[:, None] * np.cos(angle)
    return np.stack([x, scale * frames.b[:, None] * np.sin(angle)], axis=-1)
