"""95% intervals for a fitted life, by profile likelihood with a correction for few failures.

The believable pairs of shape and scale are those whose log-likelihood is within a certain drop of its top. The interval
of the shape, the scale or the mean is the span of that figure over the region, whose edge is traced a shape at a time.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from core.maths.arrays import Array
from core.records.life_likelihood import SHAPES, Evidence, log_mean

# The logs of an interval's ends. One that the records don't bound is infinite.
Ends = tuple[float, float]

_GOLDEN = (math.sqrt(5) - 1) / 2
_SLICES = 25
_LARGEST_LOG = 600


def allowed_drop(failures: float) -> float:
    """n/2 log(1 + t²/(n - 1)), with Student's t for n failures.

    That is exact for the mean of n normal values, and falls to the usual 1.92 as n grows.
    """
    return float(failures / 2 * math.log1p(scipy.special.stdtrit(failures - 1, 0.975) ** 2 / (failures - 1)))


@dataclass(frozen=True)
class Slices:
    """The likelihood along the log of the scale, at each of some shapes. Every array has one place for each shape."""

    evidence: Evidence
    family: str
    shapes: Array

    @property
    def _steps(self) -> int:
        """Enough to narrow a search to about a hundredth of the scale's standard error."""
        return 18 + round(math.log(self.evidence.failures))

    def height(self, log_scales: Array) -> Array:
        return self.evidence.log_likelihood(self.family, self.shapes, log_scales)

    def limits(self) -> Array:
        """Log scales at which all units, and next to none, would have failed by the typical age: [2, shape]."""
        k = self.shapes
        if self.family == "gamma":
            offsets = [-np.log(k + 10 * np.sqrt(k) + 1e4), 40 / k + 10 / np.sqrt(k) - np.log(k)]
        else:
            offsets = [-15 / k, 40 / k] if self.family == "weibull" else [-60 * k, 10 * k]
        return np.asarray(math.log(self.evidence.typical_age) + np.clip(offsets, -_LARGEST_LOG, _LARGEST_LOG))

    def tops(self) -> tuple[Array, Array]:
        """The likeliest log scale and its height, by golden section."""
        near, far = self.limits()
        best = near + _GOLDEN * (far - near)
        height = self.height(best)
        for _ in range(self._steps):
            tried = far + _GOLDEN * (near - far)
            found = self.height(tried)
            # Overflow comes from scales that are too small, so a tie goes to the larger.
            better = (found > height) | ((found == height) & (tried > best))
            near, far = np.where(better, near, far), np.where(better, best, tried)
            best, height = np.where(better, tried, best), np.where(better, found, height)
        return best, height

    def edges(self, floor: float) -> Array:
        """The lowest and highest log scale with a height above `floor`, by bisection: [2, shape]."""
        outside = self.limits()
        is_open = self.height(outside) > floor
        inside = np.array([self.tops()[0]] * 2)
        for _ in range(self._steps):
            middle = (inside + outside) / 2
            above = self.height(middle) > floor
            inside, outside = np.where(above, middle, inside), np.where(above, outside, middle)
        return np.where(is_open, [[-np.inf], [np.inf]], inside)


def _shape_ends(evidence: Evidence, family: str, shape: float, top: float, drop: float) -> Array:
    """Logs of the shapes at which the profile has fallen by `drop`, or of the search's limits if it never does.

    Axes: [side, step outward]. The root of the fall is nearly straight in the log shape, so it is interpolated.
    """
    centre, sides = math.log(shape), np.arange(2)
    limits = np.log(SHAPES[family])
    tried = centre + (limits[:, None] - centre) * np.append(0, np.geomspace(1e-3, 1, 10))
    for _ in range(2):
        heights = Slices(evidence, family, np.exp(tried)).tops()[1]
        excess = np.sqrt(np.clip(top - heights, 0, 1e6)) - math.sqrt(drop)
        is_bounded = (excess > 0).any(axis=1)
        first = np.where(is_bounded, np.maximum((excess > 0).argmax(axis=1), 1), -1)
        inner, outer = tried[sides, first - 1], tried[sides, first]
        below, above = excess[sides, first - 1], excess[sides, first]
        tried = np.linspace(inner, outer, 7, axis=1)
    share = np.clip(-below / np.where(above > below, above - below, 1), 0, 1)
    return np.where(is_bounded, inner + share * (outer - inner), limits)


def _highest(values: Array, open_at: int | None) -> float:
    """Of a smooth curve at even steps, by a parabola through its three highest points.

    It has no bound if it is still rising at `open_at`, the end at which the region was cut off.
    """
    place = int(values.argmax())
    if place == open_at or math.isinf(values[place]):
        return math.inf
    if place in (0, len(values) - 1) or not np.isfinite(values[place - 1 : place + 2]).all():
        return float(values[place])
    before, peak, after = values[place - 1 : place + 2].tolist()
    bend = 2 * peak - before - after
    return float(peak + (after - before) ** 2 / (8 * bend) if bend > 0 else peak)


def shaped_intervals(evidence: Evidence, family: str, shape: float, log_scale: float) -> dict[str, Ends]:
    """Of the shape, the scale and the mean, around the likeliest shape and scale."""
    evidence = evidence.thinned()
    top = float(evidence.log_likelihood(family, np.asarray(shape), np.asarray(log_scale)))
    drop = allowed_drop(evidence.failures)
    ends = _shape_ends(evidence, family, shape, top, drop)
    is_open = ends == np.log(SHAPES[family])
    # Slices crowd at both ends, so that they go round an oval at even steps.
    shapes = np.exp(ends.mean() - np.ptp(ends) / 2 * np.cos(np.linspace(0, np.pi, _SLICES)))
    scales = Slices(evidence, family, shapes).edges(top - drop)
    # Toward ever more alike lives, scale and mean settle. Toward ever more unlike ones they need not.
    unlike = int(family == "lognormal")
    open_at = unlike * (_SLICES - 1) if is_open[unlike] else None
    found = {"shape": (-math.inf if is_open[0] else float(ends[0]), math.inf if is_open[1] else float(ends[1]))}
    for name, (lows, highs) in (("scale", scales), ("mean", log_mean(family, shapes, scales))):
        found[name] = (-_highest(-lows, open_at), _highest(highs, open_at))
    return found


def exponential_interval(evidence: Evidence, log_mean_life: float) -> Ends:
    """For failures between looks. The drop has Bartlett's factor for an exponential mean, 1 + 1/6n."""
    line = Slices(evidence.thinned(), "weibull", np.ones(1))
    drop = scipy.special.ndtri(0.975) ** 2 / 2 * (1 + 1 / (6 * evidence.failures))
    low, high = line.edges(float(line.height(np.array([log_mean_life]))[0]) - drop)[:, 0].tolist()
    return low, high
