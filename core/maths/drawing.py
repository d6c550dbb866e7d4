"""Random lives and repair estimates for simulations. A solver's distributions are not used, so as to check them."""

import math

import numpy as np

from core.maths.arrays import Array


def draw(random: np.random.Generator, family: str, mean: float, shape: float, count: int) -> Array:
    """Numpy's own variates, each scaled to the given mean. A lognormal's shape is its sigma."""
    if family == "gamma":
        return mean / shape * random.standard_gamma(shape, count)
    if family == "weibull":
        return mean / math.gamma(1 + 1 / shape) * random.weibull(shape, count)
    if family == "lognormal":
        return mean / math.exp(shape**2 / 2) * random.lognormal(0, shape, count)
    return mean * random.standard_exponential(count)
