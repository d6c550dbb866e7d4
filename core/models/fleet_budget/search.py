"""The knapsack search, for lists in which a cheap, lumpy item has thousands of stocks that are nearly as good."""

from collections.abc import Sequence

import numpy as np

from core.basics.progress import Progress, step
from core.maths.arrays import Array
from core.maths.knapsack import Choice, Frontier

MOST_RIVALS = 80
_ROUNDS, _CLOSE_ENOUGH = 4, 1e-5
# Every option near the one in hand, and ever fewer further off.
_DISTANCES = np.unique(np.concatenate((np.arange(12), 12 * 1.5 ** np.arange(24)))).astype(np.int64)


def _around(pick: int, count: int) -> Array:
    return np.unique(np.concatenate((pick - _DISTANCES, pick + _DISTANCES)).clip(0, count - 1))


def _among(frontier: Frontier, kept: dict[int, Array], limit: float, progress: Progress) -> Choice:
    """The best choice when some items have only these of their options."""
    options = list(frontier.items)
    for item, some in kept.items():
        options[item] = (options[item][0][some], options[item][1][some])
    choice = Frontier(options).best_within(limit, progress)
    picks = [int(kept[item][pick]) if item in kept else pick for item, pick in enumerate(choice.picks)]
    return Choice(picks, choice.value, choice.bound)


def _bound(frontier: Frontier, kept: dict[int, Array], limit: float, progress: Progress) -> float:
    """No choice beats the best one in which a kept option has the value of the last option before the next kept."""
    options = list(frontier.items)
    for item, some in kept.items():
        weights, values = options[item]
        options[item] = (weights[some], values[np.append(some[1:] - 1, some[-1])])
    return Frontier(options).best_within(limit, progress).bound


def best_within(frontier: Frontier, limit: float, is_lumpy: Sequence[bool], progress: Progress) -> Choice:
    """An option is a rival if value + rate x weight is within rate x (the weight that the curve leaves) of its least.

    A lumpy item with too many rivals is searched at some of them, again and again around the best so far.
    """
    steps = max(0, int(frontier.weights.searchsorted(limit * (1 + 1e-13), "right")) - 1)
    if steps == len(frontier.rates):
        return frontier.best_within(limit, progress)
    rate, room, centres = frontier.rates[steps], limit - frontier.weights[steps], {}
    for item in np.flatnonzero(is_lumpy).tolist():
        priced = frontier.items[item][1] + rate * frontier.items[item][0]
        if np.count_nonzero(priced < priced.min() + rate * room) > MOST_RIVALS:
            centres[item] = int(priced.argmin())
    if not centres:
        return frontier.best_within(limit, progress)
    bound, found = float(frontier.values[steps] - rate * room), []
    for turn in range(_ROUNDS):
        kept = {item: _around(pick, len(frontier.items[item][0])) for item, pick in centres.items()}
        found.append(_among(frontier, kept, limit, step(progress, turn, _ROUNDS + 1)))
        picks = {item: found[-1].picks[item] for item in centres}
        if picks == centres or found[-1].value <= bound * (1 + _CLOSE_ENOUGH):
            break
        centres = picks
    best = min(found, key=lambda choice: choice.value)
    if best.value > bound * (1 + _CLOSE_ENOUGH):
        bound = max(bound, _bound(frontier, kept, limit, step(progress, _ROUNDS, _ROUNDS + 1)))
    return Choice(best.picks, best.value, min(bound, best.value))
