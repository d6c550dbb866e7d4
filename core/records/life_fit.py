"""Maximum likelihood for lives with units still running, late entry and grouped counts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from core.basics.progress import Progress, step
from core.maths.arrays import Array
from core.maths.lifetimes import FAMILIES, Lifetime
from core.records.lives import Lives

_Z = 1.959963984540054
# A search that ends outside these has run away: the likelihood has no top.
_SHAPES = {"weibull": (0.01, 1e3), "gamma": (0.01, 1e5), "lognormal": (1e-3, 100)}
_LARGEST_LOG = 690


@dataclass(frozen=True)
class Range:
    """An estimate with its 95% interval. None is a value too large to state."""

    value: float | None
    low: float | None
    high: float | None

    @classmethod
    def from_log(cls, log: float, variance: float) -> "Range":
        margin = _Z * math.sqrt(max(variance, 0))
        return cls(
            *(math.exp(each) if abs(each) < _LARGEST_LOG else None for each in (log, log - margin, log + margin))
        )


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
    failures, exposure = lives.failures, lives.exposure
    low, high = exposure / scipy.special.gammaincinv(failures, [0.975, 0.025])
    mean = Range(exposure / failures, float(low), float(high))
    return Fit("exponential", Range(1, None, None), mean, mean, -failures * (math.log(exposure / failures) + 1))


def _weibull(lives: Lives) -> Fit | None:
    """With the scale worked out for each shape, the log-likelihood is concave, and Newton's steps find its top."""
    longest, late, failures = float(lives.time.max()), lives.entry > 0, lives.failures
    logs = np.log(np.append(lives.time, lives.entry[late]) / longest)
    weights = np.append(lives.count, -lives.count[late])
    moments = weights * np.array([np.ones(len(logs)), logs, logs**2])
    mean_log = float(moments[1, : len(lives.time)] @ lives.failed) / failures
    (low, high), shape = _SHAPES["weibull"], 1.0
    for _ in range(200):
        total, first, second = (moments @ np.exp(shape * logs)).tolist()
        if total <= 0:
            return None
        centre = first / total
        slope, bend = 1 / shape + mean_log - centre, 1 / shape**2 + second / total - centre**2
        if bend > 0 and abs(slope) < 1e-11 * shape * bend:
            break
        low, high = (shape, high) if slope > 0 else (low, shape)
        shape = shape + slope / bend if bend > 0 and low < shape + slope / bend < high else math.sqrt(low * high)
    else:
        return None
    level = math.log(total / failures)
    log_scale, spread = math.log(longest) + level / shape, 1 / (failures * bend)
    if abs(log_scale) >= _LARGEST_LOG:
        return None
    # The level varies by 1 / failures, apart from what the shape moves it by.
    lean, own = (centre - level / shape) / shape, 1 / (failures * shape**2)
    mean_lean = lean - scipy.special.digamma(1 + 1 / shape) / shape**2
    return Fit(
        "weibull",
        Range.from_log(math.log(shape), spread / shape**2),
        Range.from_log(log_scale, own + lean**2 * spread),
        Range.from_log(log_scale + math.lgamma(1 + 1 / shape), own + mean_lean**2 * spread),
        failures * (math.log(shape / longest) - level + (shape - 1) * mean_log - 1),
    )


def _gathered(ages: Array, counts: Array) -> tuple[Array, Array]:
    distinct, places = np.unique(ages, return_inverse=True)
    return distinct, np.bincount(places, counts, len(distinct))


def _curvature(function: Callable[[Array], float], at: Array, step: float = 1e-3) -> Array:
    moves = step * np.eye(2)
    corners = [
        [function(at + a + b) - function(at + a - b) - function(at - a + b) + function(at - a - b) for a in moves]
        for b in moves
    ]
    return np.asarray(np.array(corners) / (4 * step**2))


def _searched(family: str, lives: Lives, weibull: Fit | None, progress: Progress) -> Fit | None:
    """Searched by shape and the share failed at a typical age, which lean on each other less than shape and scale."""
    from scipy import optimize  # slow to load, and seldom needed

    ends, ended = _gathered(lives.time[lives.failed], lives.count[lives.failed])
    late = lives.entry > 0
    ages, lasted = _gathered(
        np.append(lives.time[~lives.failed], lives.entry[late]),
        np.append(lives.count[~lives.failed], -lives.count[late]),
    )
    typical = math.exp(ended @ np.log(ends) / ended.sum())

    def logs_at(point: Array) -> Array:
        """Of the shape, the scale and the mean."""
        shape = np.exp(point[1])
        scale = np.log(typical / Lifetime(family, np.asarray(1.0), shape).age_at_score(point[0]))
        return np.array([point[1], scale, scale + (point[1] if family == "gamma" else shape**2 / 2)])

    def misfit(point: Array) -> float:
        progress(0)
        life = Lifetime(family, *np.exp(logs_at(point)[1::-1]))
        value = -float(ended @ life.log_density(ends) + lasted @ life.log_surviving(ages))
        return value if math.isfinite(value) else 1e300

    guide = weibull or _exponential(lives)
    k = guide.shape.value or 1
    start = [
        scipy.special.ndtri(np.clip(guide.lifetime.failed(typical), 1e-6, 0.999)),
        math.log(max(k, k * k / 1.5) if family == "gamma" else 1.3 / k),
    ]
    settings = {
        "initial_simplex": start + 0.2 * np.eye(3, 2),
        "xatol": 1e-8,
        "fatol": 1e-9 * lives.failures,
        "maxiter": 600,
    }
    with np.errstate(all="ignore"):  # the search may stray where the numbers overflow, and turns back there
        found = optimize.minimize(misfit, start, method="Nelder-Mead", options=settings)
        logs, curvature = logs_at(found.x), _curvature(misfit, found.x)
        leans = np.array([logs_at(found.x + move) - logs_at(found.x - move) for move in 1e-5 * np.eye(2)]).T / 2e-5
    low, high = _SHAPES[family]
    has_top = (
        found.success
        and np.isfinite(leans).all()
        and np.abs(curvature).max() < 1e100
        and np.linalg.eigvalsh(curvature)[0] > 1e-3
    )
    if not (has_top and math.log(low) < logs[0] < math.log(high) and abs(logs[1]) < _LARGEST_LOG):
        return None
    variances = np.diag(leans @ np.linalg.solve(curvature, leans.T))
    shape, scale, mean = map(Range.from_log, logs.tolist(), variances.tolist())
    return Fit(family, shape, scale, mean, -float(found.fun))


def fit_lives(lives: Lives, progress: Progress, families: Sequence[str] = tuple(FAMILIES)) -> list[Fit]:
    """Those that can be made, best first by Akaike's criterion: a shape must earn its place."""
    if not (lives.failures and lives.exposure > 0):
        return []
    fits: list[Fit | None] = [_exponential(lives)] if "exponential" in families else []
    failure_times = lives.time[lives.failed]
    if failure_times.min() < failure_times.max():
        weibull = _weibull(lives)
        fits += [weibull] * ("weibull" in families)
        fits += [
            _searched(family, lives, weibull, step(progress, index, 2))
            for index, family in enumerate(("gamma", "lognormal"))
            if family in families
        ]
    return sorted(filter(None, fits), key=lambda fit: fit.aic)


def kaplan_meier(lives: Lives) -> tuple[Array, Array]:
    """The ages of failure, and the share still running just after each."""
    ages, failures = _gathered(lives.time[lives.failed], lives.count[lives.failed])

    def reaching(values: Array) -> Array:
        order = np.argsort(values)
        return np.asarray(
            lives.count.sum() - np.append(0, lives.count[order].cumsum())[values[order].searchsorted(ages)]
        )

    at_risk = np.maximum(reaching(lives.time) - reaching(lives.entry), failures)
    return ages, np.cumprod(1 - failures / at_risk)
