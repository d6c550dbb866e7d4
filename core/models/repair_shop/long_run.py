"""The long-run shares of a Markov chain that is known only by what one step does to a vector."""

from collections.abc import Callable

import numpy as np

from core.maths.arrays import Array

_MOST_STEPS = 400
_SETTLED = 1e-14


def long_run_shares(stepped: Callable[[Array], Array], start: Array) -> Array | None:
    """x = P x, as it is reached from the shares `start`. None if it does not settle.

    Of the vectors x = start + a mix of r, P r, P P r..., with r = P start - start, this finds the one that a step
    changes least (GMRES). Where a chain swings to and fro, or drifts slowly, that is far quicker than repetition.

    `basis` has the axes (step, state) and orthonormal rows, and (I - P) basis[k] = the sum of images[j, k] basis[j].
    """
    basis, images = np.empty((_MOST_STEPS + 1, len(start))), np.zeros((_MOST_STEPS + 1, _MOST_STEPS))
    change = stepped(start) - start
    first = float(np.linalg.norm(change))
    if first <= _SETTLED:
        return start
    basis[0] = change / first
    # This is at right angles to every column of `images`, so the least change is `first` over its length.
    normal = np.eye(1, _MOST_STEPS + 1)[0]
    for count in range(1, _MOST_STEPS + 1):
        known, image = basis[:count], images[: count + 1, count - 1]
        rest = known[-1] - stepped(known[-1])
        for _ in range(2):  # the second pass takes out what rounding left
            along = known @ rest
            rest -= along @ known
            image[:-1] += along
        image[-1] = max(float(np.linalg.norm(rest)), 1e-100)
        basis[count] = rest / image[-1]
        normal[count] = -(normal[:count] @ image[:-1]) / image[-1]
        if first <= _SETTLED * np.linalg.norm(normal):
            mix = np.linalg.lstsq(images[: count + 1, :count], first * np.eye(1, count + 1)[0], rcond=0)[0]
            return np.asarray(start + mix @ known)
    return None
