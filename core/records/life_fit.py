"""Maximum likelihood for lives with units still running, late entry, failures between looks and grouped counts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import scipy

from core.basics.progress import Progress, step
from core.maths.arrays import Array
from core.maths.lifetimes import FAMILIES, Lifetime
from core.records.life_intervals import Ends, Slices, exponential_interval, shaped_intervals
from core.records.life_likelihood import (
    SHAPES,
    Evidence,
    failures_differ,
    found_failed,
    gathered,
    last_seen_running,
    log_mean,
)
from core.records.lives import Lives

_LARGEST_LOG = 690


def _from_log(log: float) -> float | None:
    return math.exp(log) if abs(log) < _LARGEST_LOG else None


@dataclass(frozen=True)
class Range:
    """An estimate with its 95% interval, which is worked out when first read. None is too far out to state."""

    value: float | None
    log_ends: Callable[[], Ends] = field(default=lambda: (-math.inf, math.inf), compare=False, repr=False)

    @property
    def low(self) -> float | None:
        return _from_log(self.log_ends()[0])

    @property
    def high(self) -> float | None:
        return _from_log(self.log_ends()[1])


@dataclass(frozen=True)
class Fit:
    family: str
    shape: Range
    scale: Range
    mean: Range
    log_likelihood: float

    @property
    def aic(self) -> float:
        return 2 * (1 if self.family == "exponential" else 2) - 2 * self.log_likelihood

    @property
    def lifetime(self) -> Lifetime:
        return Lifetime(
            "weibull" if self.family == "exponential" else self.family,
            np.asarray(self.scale.value),
            np.asarray(self.shape.value),
        )


def _exponential(lives: Lives) -> Fit:
    """The time run over the failures, with the chi-squared interval.

    That is exact if all have failed. While some still run, it needs half a failure more to hold 95 times in 100.
    """
    failures, exposure = lives.failures, lives.exposure
    counted_as = failures if lives.failed.all() else failures + 0.5
    low, high = np.log(exposure / scipy.special.gammaincinv(counted_as, [0.975, 0.025])).tolist()
    mean = Range(exposure / failures, lambda: (low, high))
    return Fit("exponential", Range(1), mean, mean, -failures * (math.log(exposure / failures) + 1))


def _exponential_between_looks(lives: Lives) -> Fit | None:
    from scipy import optimize  # slow to load, and seldom needed

    if not np.any(last_seen_running(lives) > lives.entry):
        return None  # no unit was ever seen running, so the shorter the life the likelier
    evidence = Evidence.of(lives)
    line = Slices(evidence, "weibull", np.ones(1))
    found = optimize.minimize_scalar(
        lambda log: -line.height(np.array([log]))[0], bounds=line.limits()[:, 0], options={"xatol": 1e-10}
    )
    mean = Range(math.exp(found.x), cache(lambda: exponential_interval(evidence, found.x)))
    return Fit("exponential", Range(1), mean, mean, -float(found.fun))


def _shaped_fit(family: str, lives: Lives, shape: float, log_scale: float, log_likelihood: float) -> Fit:
    intervals = cache(lambda: shaped_intervals(Evidence.of(lives), family, shape, log_scale))
    mean = _from_log(float(log_mean(family, np.asarray(shape), np.asarray(log_scale))))
    return Fit(
        family,
        Range(shape, lambda: intervals()["shape"]),
        Range(math.exp(log_scale), lambda: intervals()["scale"]),
        Range(mean, lambda: intervals()["mean"]),
        log_likelihood,
    )


def _weibull(lives: Lives) -> Fit | None:
    """With the scale worked out for each shape, the log-likelihood is concave, and Newton's steps find its top.

    At shape k, scale^k = Σ (time^k - entry^k) / failures. `moments` is [power of the log age, record].
    """
    longest, late, failures = float(lives.time.max()), lives.entry > 0, lives.failures
    logs = np.log(np.append(lives.time, lives.entry[late]) / longest)
    weights = np.append(lives.count, -lives.count[late])
    moments = weights * np.array([np.ones(len(logs)), logs, logs**2])
    failed_log = float(moments[1, : len(lives.time)] @ lives.failed) / failures
    (low, high), shape = SHAPES["weibull"], 1.0
    for _ in range(200):
        total, first, second = (moments @ np.exp(shape * logs)).tolist()
        if total <= 0:
            return None
        centre = first / total
        slope, bend = 1 / shape + failed_log - centre, 1 / shape**2 + second / total - centre**2
        if bend > 0 and abs(slope) < 1e-11 * shape * bend:
            break
        low, high = (shape, high) if slope > 0 else (low, shape)
        shape = shape + slope / bend if bend > 0 and low < shape + slope / bend < high else math.sqrt(low * high)
    else:
        return None
    level = math.log(total / failures)
    log_scale = math.log(longest) + level / shape
    if abs(log_scale) >= _LARGEST_LOG:
        return None
    log_likelihood = failures * (math.log(shape / longest) - level + (shape - 1) * failed_log - 1)
    return _shaped_fit("weibull", lives, shape, log_scale, log_likelihood)


def _curvature(function: Callable[[Array], float], at: Array, step: float = 1e-3) -> Array:
    """The 2 by 2 matrix of second derivatives, by central differences."""
    moves = step * np.eye(2)
    corners = [
        [function(at + a + b) - function(at + a - b) - function(at - a + b) + function(at - a - b) for a in moves]
        for b in moves
    ]
    return np.asarray(np.array(corners) / (4 * step**2))


def _searched(family: str, lives: Lives, guide: Fit, progress: Progress) -> Fit | None:
    """Searched by shape and the share failed at a typical age, which lean on each other less than shape and scale."""
    from scipy import optimize  # slow to load, and seldom needed

    evidence = Evidence.of(lives)
    typical = evidence.typical_age

    def shape_and_log_scale(point: Array) -> tuple[Array, Array]:
        shape = np.exp(point[1])
        return shape, np.log(typical / Lifetime(family, np.asarray(1.0), shape).age_at_score(point[0]))

    def misfit(point: Array) -> float:
        progress(0)
        return min(-float(evidence.log_likelihood(family, *shape_and_log_scale(point))), 1e300)

    k = guide.shape.value or 1
    start = [
        scipy.special.ndtri(np.clip(guide.lifetime.failed(typical), 1e-6, 0.999)),
        math.log({"weibull": k, "gamma": max(k, k * k / 1.5), "lognormal": 1.3 / k}[family]),
    ]
    settings = {
        "initial_simplex": start + 0.2 * np.eye(3, 2),
        "xatol": 1e-8,
        "fatol": 1e-9 * lives.failures,
        "maxiter": 600,
    }
    with np.errstate(all="ignore"):  # the search may stray where the numbers overflow, and turns back there
        found = optimize.minimize(misfit, start, method="Nelder-Mead", options=settings)
        (shape, log_scale), curvature = shape_and_log_scale(found.x), _curvature(misfit, found.x)
    low, high = SHAPES[family]
    has_top = found.success and np.abs(curvature).max() < 1e100 and np.linalg.eigvalsh(curvature)[0] > 1e-3
    if not (has_top and low < shape < high and abs(log_scale) < _LARGEST_LOG):
        return None
    return _shaped_fit(family, lives, float(shape), float(log_scale), -float(found.fun))


def fit_lives(lives: Lives, progress: Progress, families: Sequence[str] = tuple(FAMILIES)) -> list[Fit]:
    """Those that can be made, best first by Akaike's criterion: a shape must earn its place."""
    if not (lives.failures and lives.exposure > 0):
        return []
    is_exact = not found_failed(lives)
    fits: list[Fit | None] = []
    if "exponential" in families:
        fits.append(_exponential(lives) if is_exact else _exponential_between_looks(lives))
    if failures_differ(lives):
        # Failures between looks are put halfway only to give the searches a start.
        halfway = lives if is_exact else replace(lives, time=(last_seen_running(lives) + lives.time) / 2)
        weibull = _weibull(halfway)
        for index, family in enumerate(("weibull", "gamma", "lognormal")):
            if family == "weibull" and is_exact:
                fits += [weibull] * (family in families)
            elif family in families:
                fits.append(_searched(family, lives, weibull or _exponential(halfway), step(progress, index, 3)))
    return sorted(filter(None, fits), key=lambda fit: fit.aic)


def _reaching(values: Array, counts: Array, ages: Array) -> Array:
    """For each age, the count of the values that are at least that."""
    order = np.argsort(values)
    return np.asarray(counts.sum() - np.append(0, counts[order].cumsum())[values[order].searchsorted(ages)])


def kaplan_meier(lives: Lives) -> tuple[Array, Array]:
    """The ages of failure, and the share still running just after each: Π (1 - failures / at risk)."""
    ages, failures = gathered(lives.time[lives.failed], lives.count[lives.failed])
    at_risk = _reaching(lives.time, lives.count, ages) - _reaching(lives.entry, lives.count, ages)
    return ages, np.cumprod(1 - failures / np.maximum(at_risk, failures))


def turnbull(lives: Lives) -> tuple[Array, Array]:
    """The same for failures between looks (Turnbull, 1976), at the ages at which failures were found.

    Each failure is shared among the ages that it may have had, by the curve so far, until the curve settles.
    """
    ages, counts = np.unique(lives.time[lives.failed]), lives.count[lives.failed]
    last = ages.searchsorted(lives.time[lives.failed])
    first = np.minimum(ages.searchsorted(last_seen_running(lives)[lives.failed], side="right"), last)
    running = ~lives.failed
    others = _reaching(lives.time[running], lives.count[running], ages) - _reaching(lives.entry, lives.count, ages)
    surviving = np.linspace(1, 0.5, len(ages) + 1)  # before the first age, then after each
    for _ in range(1000):
        weights = counts / np.maximum(surviving[first] - surviving[last + 1], 1e-12)
        steps = np.bincount(first, weights, len(surviving)) - np.bincount(last + 1, weights, len(surviving))
        failures = np.maximum(steps.cumsum()[:-1] * -np.diff(surviving), 0)
        at_risk = others + counts.sum() - failures.cumsum() + failures
        hazards = failures / np.maximum(at_risk, failures + 1e-9)
        before, surviving = surviving, np.append(1, np.cumprod(1 - hazards))
        if np.abs(surviving - before).max() < 1e-7:
            break
    return ages, surviving[1:]
