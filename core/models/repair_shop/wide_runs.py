"""A threshold rule from run to run, where demand can be cut at too many counts for a matrix of them.

Let x[c] be the share of runs at which demand is cut at c, and f[d] the share with d failures in their own cycle. With
a[c] = cut[c, c], the chance of c failures where no more can occur,

    f[c] = a[c] y[c],  where  y[c] = x[c] + (1 - a[c + 1]) y[c + 1].

If d reaches the threshold, the next run follows at once, and is cut at customers + stock - d. So a string of such runs
is a banded system in y. The other runs follow a wait, which is a convolution, and blurs what went before.
"""

from functools import partial

import numpy as np

from core.maths.arrays import Array
from core.maths.counts import fast_length
from core.models.repair_shop.demand import Demand
from core.models.repair_shop.long_run import long_run_shares

# A string of runs is taken to end with this chance at each run, so that none is endless. The next string then takes
# over where it stopped, so no figure changes.
_BREAK = 1e-6


class _Convolution:
    """With fixed weights w: by i below `kept`, the sum over j of w[j] values[i - j], for `length` values.

    The weights after the first often begin with a long gap of zeros, which is left out of the work.
    """

    def __init__(self, weights: Array, length: int, kept: int) -> None:
        self._gap = 1 + int(np.append(weights[1:] > 0, True).argmax())
        self._first, self._later, self._kept = weights[0], weights[self._gap :], kept
        self._length = min(length, kept - self._gap)
        self._size = fast_length(self._length + len(self._later))
        self._spectrum = np.fft.rfft(self._later, self._size)

    def of(self, values: Array, keep_tails: bool) -> Array:
        """A Fourier transform is quicker, but its rounding hides sums that are tiny or 0."""
        sums = np.zeros(self._kept)
        sums[: len(values)] = self._first * values
        if self._length > 0:
            if keep_tails:
                later = np.convolve(values[: self._length], self._later)
            else:
                later = np.fft.irfft(np.fft.rfft(values[: self._length], self._size) * self._spectrum, self._size)
            sums[self._gap : self._gap + len(later)] += later[: self._kept - self._gap]
        return sums


class _Strings:
    """y[c] - (1 - a[c + 1]) y[c + 1] - goes on[d] a[d] y[d] = starts[c], where d failures lead to the cut c.

    As c + d is fixed, ordering the counts by their distance from (c + d) / 2 leaves a matrix of five diagonals.
    """

    def __init__(self, all_fail: Array, goes_on: Array, cuts: Array) -> None:
        from scipy.linalg import lapack  # slow to load, and seldom needed

        counts, going = np.arange(len(all_fail)), np.flatnonzero(goes_on)
        self._order = np.argsort(np.abs(2 * counts - (len(cuts) - 1)), kind="stable")
        self._places = places = np.argsort(self._order, kind="stable")
        band = np.zeros((7, len(counts)), order="F")  # LAPACK keeps entry (i, j) at [4 + i - j, j]
        band[4] = 1
        band[4 + places[:-1] - places[1:], places[1:]] = all_fail[1:] - 1
        band[4 + places[cuts[going]] - places[going], places[going]] -= (goes_on * all_fail)[going]
        factors, pivots, _ = lapack.dgbtrf(band, 2, 2)
        self._all_fail, self._solve = all_fail, partial(lapack.dgbtrs, factors, 2, 2, ipiv=pivots)

    def failures(self, starts: Array) -> Array:
        """f by d, added up over the strings whose first runs have these shares by cut."""
        return np.asarray(self._all_fail * self._solve(starts[self._order])[0][self._places])


class WideRuns:
    """For a rule under which no demand is cut during a wait. `cuts` is by state, as in `Chain`."""

    def __init__(self, demand: Demand, cuts: Array, threshold: int) -> None:
        self._threshold, self._run_cuts = threshold, cuts[threshold : threshold + demand.most]
        counts = np.arange(demand.most + 1)
        # By d, the chance that a string goes on. It also ends before a run whose demand is not cut.
        self._goes_on = (1 - _BREAK) * ((counts >= threshold) & (cuts[counts] < demand.most))
        self._strings = _Strings(demand.cut.diagonal().copy(), self._goes_on, cuts)
        self._by_visits = _Convolution(demand.visits(threshold), min(threshold, len(counts)), threshold)
        self._by_chances = _Convolution(demand.chances, threshold, threshold + demand.most)

    def _after_waiting(self, failures: Array, keep_tails: bool) -> Array:
        """By state, the reviews that follow one without a run: ((f * visits) below the threshold) * p."""
        return self._by_chances.of(self._by_visits.of(failures[: self._threshold], keep_tails), keep_tails)

    def _next_starts(self, starts: Array) -> Array:
        """From the shares by cut of the first runs of strings, those of the strings that follow."""
        failures = self._strings.failures(starts)
        reviews = self._after_waiting(failures, keep_tails=False)
        reviews[: len(failures)] += failures * (1 - self._goes_on)
        later = np.bincount(self._run_cuts, reviews[self._threshold :], len(starts))
        later[-1] += starts.sum() - later.sum()  # what rounding loses over a long string starts afresh
        return later

    def reviews(self) -> Array | None:
        """By state, in proportion to the long-run shares. None if they do not settle."""
        count = len(self._goes_on)
        starts = long_run_shares(self._next_starts, np.eye(1, count, count - 1)[0])
        if starts is None:
            return None
        failures = self._strings.failures(starts)
        reviews = self._after_waiting(failures, keep_tails=True)
        reviews[:count] += failures
        return np.asarray(np.maximum(reviews, 0))
