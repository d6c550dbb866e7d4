"""Distributions of a life, a repair time or a repair cost, given by mean and shape."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from core.basics.errors import InputError
from core.basics.units import whole
from core.maths.arrays import Array

FAMILIES = {"exponential": "Exponential", "gamma": "Gamma", "weibull": "Weibull", "lognormal": "Lognormal"}
SHAPED = ("gamma", "weibull", "lognormal")
SHAPE_RANGES = {"gamma": (0.05, 1000), "weibull": (0.1, 100), "lognormal": (0.01, 5)}


def check_shape(family: str, shape: float, field: str) -> None:
    if family in SHAPE_RANGES:
        low, high = SHAPE_RANGES[family]
        if not low <= shape <= high:
            raise InputError(f"A {FAMILIES[family]} shape must be from {low} to {whole(high)}.", field)


@dataclass(frozen=True)
class Lifetime:
    """`scale` and `shape` broadcast against the ages. The lognormal's scale is its median."""

    family: str
    scale: Array
    shape: Array

    @classmethod
    def with_mean(cls, family: str, mean: Array | float, shape: Array | float) -> "Lifetime":
        if family == "exponential":
            family, shape = "weibull", np.ones_like(mean, dtype=float)
        unit = cls(family, np.asarray(1.0), np.asarray(shape, dtype=float))
        return cls(family, np.asarray(mean / unit.mean), unit.shape)

    @cached_property
    def mean(self) -> Array:
        """With scale a and shape k: a k (gamma), a Γ(1 + 1/k) (Weibull), a exp(k² / 2) (lognormal)."""
        if self.family == "gamma":
            return self.scale * self.shape
        factor = scipy.special.gamma(1 + 1 / self.shape) if self.family == "weibull" else np.exp(self.shape**2 / 2)
        return np.asarray(self.scale * factor)

    def _standard(self, age: Array | float) -> Array:
        """x = t / a (gamma), (t / a)^k (Weibull), ln(t / a) / k (lognormal)."""
        ratio = np.asarray(age / self.scale)
        if self.family == "gamma":
            return ratio
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(ratio**self.shape if self.family == "weibull" else np.log(ratio) / self.shape)

    def failed(self, age: Array | float) -> Array:
        """F(t) = P(k, x), the regularised incomplete gamma function; 1 - exp(-x); Φ(x). See `_standard` for x."""
        x = self._standard(age)
        if self.family == "gamma":
            return np.asarray(scipy.special.gammainc(self.shape, x))
        return np.asarray(-np.expm1(-x) if self.family == "weibull" else scipy.special.ndtr(x))

    def surviving(self, age: Array | float) -> Array:
        """1 - F(t), without the loss of digits in that subtraction."""
        x = self._standard(age)
        if self.family == "gamma":
            return np.asarray(scipy.special.gammaincc(self.shape, x))
        return np.asarray(np.exp(-x) if self.family == "weibull" else scipy.special.ndtr(-x))

    def log_surviving(self, age: Array | float) -> Array:
        """ln(1 - F(t)), also where 1 - F(t) underflows."""
        x = self._standard(age)
        if self.family != "gamma":
            return np.asarray(-x if self.family == "weibull" else scipy.special.log_ndtr(-x))
        tail, k = scipy.special.gammaincc(self.shape, x), self.shape
        logs = np.log(np.maximum(tail, 1e-300))
        if np.all(tail > 1e-280):
            return np.asarray(logs)
        with np.errstate(all="ignore"):  # past underflow, Legendre's continued fraction takes over
            fraction = np.zeros_like(logs)
            for n in range(30, 0, -1):
                fraction = n * (k - n) / (x + 2 * n + 1 - k + fraction)
            far = k * np.log(x) - x - scipy.special.gammaln(k) - np.log(x + 1 - k + fraction)
        return np.asarray(np.where(tail > 1e-280, logs, far))

    def log_density(self, age: Array | float) -> Array:
        """ln F'(t)."""
        x, k = self._standard(age), self.shape
        if self.family == "gamma":
            return np.asarray(scipy.special.xlogy(k - 1, x) - x - scipy.special.gammaln(k) - np.log(self.scale))
        if self.family == "weibull":
            return np.asarray(np.log(k / self.scale) + scipy.special.xlogy(k - 1, age / self.scale) - x)
        return np.asarray(-x * (x / 2 + k) - np.log(k * self.scale * np.sqrt(2 * np.pi)))

    def mean_below(self, age: Array | float) -> Array:
        """The part of the mean that comes from lives shorter than `age`."""
        x, k = self._standard(age), self.shape
        if self.family == "lognormal":
            return np.asarray(self.mean * scipy.special.ndtr(x - k))
        return np.asarray(self.mean * scipy.special.gammainc(k + 1 if self.family == "gamma" else 1 + 1 / k, x))

    def age_at_score(self, score: Array | float) -> Array:
        """The quantile at a standard normal score, which reaches far into both tails."""
        if self.family == "lognormal":
            return np.asarray(self.scale * np.exp(self.shape * score))
        if self.family == "weibull":
            return np.asarray(self.scale * (-scipy.special.log_ndtr(-score)) ** (1 / self.shape))
        return np.asarray(self.scale * scipy.special.gammainccinv(self.shape, scipy.special.ndtr(-score)))
