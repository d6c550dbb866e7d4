"""How likely a set of records is under a life pattern."""

from dataclasses import dataclass

import numpy as np
import scipy

from core.maths.arrays import Array
from core.maths.lifetimes import Lifetime
from core.records.lives import Lives

# A search that ends outside these has run away: the likelihood has no top.
SHAPES = {"weibull": (0.01, 1e3), "gamma": (0.01, 1e5), "lognormal": (1e-3, 100)}
_BINS = 200


def last_seen_running(lives: Lives) -> Array:
    """For each record, the age up to which it is known to have run. That is its `time`, if that is exact."""
    if lives.seen_running is None:
        return lives.time
    return np.where(lives.failed, np.clip(lives.seen_running, lives.entry, lives.time), lives.time)


def found_failed(lives: Lives) -> int:
    """The failures that are known only to lie between two looks."""
    return int(lives.count[last_seen_running(lives) < lives.time].sum())


def failures_differ(lives: Lives) -> bool:
    """Whether they lie at two ages, or between two pairs of looks, at least."""
    return bool(lives.failures) and any(np.ptp(ages[lives.failed]) for ages in (lives.time, last_seen_running(lives)))


def gathered(ages: Array, counts: Array) -> tuple[Array, Array]:
    distinct, places = np.unique(ages, return_inverse=True)
    return distinct, np.bincount(places, counts, len(distinct))


def log_mean(family: str, shape: Array, log_scale: Array) -> Array:
    if family == "weibull":
        return np.asarray(log_scale + scipy.special.gammaln(1 + 1 / shape))
    return np.asarray(log_scale + (np.log(shape) if family == "gamma" else shape**2 / 2))


def _bin_of(ages: Array) -> Array:
    """Bins that are narrow both in the log of the age and in the number of ages that they hold."""
    logs = np.log(np.maximum(ages, 1e-300))
    real = logs[ages > 0]
    if len(real) <= 2 * _BINS:
        return np.unique(ages, return_inverse=True)[1]
    edges = np.append(np.linspace(real.min(), real.max(), _BINS), np.quantile(real, np.linspace(0, 1, _BINS)))
    return np.searchsorted(np.sort(edges), logs, side="right")


def _merged(bins: Array, counts: Array, *ages: Array) -> tuple[Array, ...]:
    """The mean of each kind of age in each bin, then the bins' counts."""
    places = np.unique(bins, return_inverse=True)[1]
    totals = np.bincount(places, counts)
    return (*(np.bincount(places, counts * each) / totals for each in ages), totals)


@dataclass(frozen=True)
class Evidence:
    """Records gathered by age. Each kind of age is followed by its counts."""

    failed_at: Array
    failed: Array
    running_at: Array
    running: Array  # negative at an age of entry: a unit that was watched from then had to last until then
    seen_at: Array
    found_at: Array
    found: Array

    @classmethod
    def of(cls, lives: Lives) -> "Evidence":
        seen, late = last_seen_running(lives), lives.entry > 0
        between = seen < lives.time
        exact = lives.failed & ~between
        looks, places = np.unique(np.array([seen[between], lives.time[between]]), axis=1, return_inverse=True)
        return cls(
            *gathered(lives.time[exact], lives.count[exact]),
            *gathered(
                np.append(lives.time[~lives.failed], lives.entry[late]),
                np.append(lives.count[~lives.failed], -lives.count[late]),
            ),
            looks[0],
            looks[1],
            np.bincount(places.ravel(), lives.count[between]),
        )

    @property
    def failures(self) -> float:
        return float(self.failed.sum() + self.found.sum())

    @property
    def typical_age(self) -> float:
        """The geometric mean of the ages of failure, taking one between two looks to lie halfway."""
        logs = self.failed @ np.log(self.failed_at) + self.found @ np.log((self.seen_at + self.found_at) / 2)
        return float(np.exp(logs / self.failures))

    def thinned(self) -> "Evidence":
        """Nearly the same likelihood from some hundreds of ages, however long the records are."""
        kept = self.running != 0
        running_at, running = self.running_at[kept], self.running[kept]
        pairs = _bin_of(self.seen_at) * (2 * _BINS + len(self.found) + 1) + _bin_of(self.found_at)
        return Evidence(
            *_merged(_bin_of(self.failed_at), self.failed, self.failed_at),
            *_merged(2 * _bin_of(running_at) + (running < 0), running, running_at),
            *_merged(pairs, self.found, self.seen_at, self.found_at),
        )

    def log_likelihood(self, family: str, shape: Array, log_scale: Array) -> Array:
        """Σ log f(failed at) + Σ log S(running at) + Σ log(S(seen at) - S(found at)), each by its count.

        The result has the axes of `shape` and `log_scale`. It is -inf where the numbers overflow.
        """
        with np.errstate(all="ignore"):
            life = Lifetime(family, np.exp(log_scale)[..., None], np.asarray(shape)[..., None])
            total = life.log_density(self.failed_at) @ self.failed
            if len(self.running):
                total = total + life.log_surviving(self.running_at) @ self.running
            if len(self.found):
                total = total + self._log_chance_between(life) @ self.found
        return np.where(np.isfinite(total), total, -np.inf)

    def _log_chance_between(self, life: Lifetime) -> Array:
        """From whichever tail is the smaller, so that the difference keeps its digits."""
        failed_by_then, before = life.failed(self.found_at), life.log_surviving(self.seen_at)
        early = np.log(failed_by_then - life.failed(self.seen_at))
        late = before + np.log(-np.expm1(life.log_surviving(self.found_at) - before))
        return np.asarray(np.where(failed_by_then < 0.5, early, late))
