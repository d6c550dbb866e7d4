"""A rule that is more than a threshold, in words: "0 to 2: none; 3 to 9: all; 10 or more: all but 4"."""

import itertools
import re

import numpy as np

from core.maths.arrays import Array


def _action(failed: int, left: int) -> str:
    return "none" if left == failed else f"all but {left}" if left else "all"


def rule_words(left: Array) -> str:
    """`left` has the units left unrepaired, for each number of failed units."""
    parts, first = [], 0
    for action, same in itertools.groupby(itertools.starmap(_action, enumerate(left.tolist()))):
        last = first + len(list(same)) - 1
        end = " or more" if last == len(left) - 1 else f" to {last}" * (last > first)
        parts.append(f"{first}{end}: {action}")
        first = last + 1
    return "; ".join(parts)


def left_by(words: str, most_failed: int) -> Array:
    """The units that such words leave unrepaired, for 0 to `most_failed` failed units."""
    failed = np.arange(most_failed + 1)
    left = failed.copy()
    for first, action, kept in re.findall(r"(\d+)[^:;]*: (none|all)(?: but (\d+))?", words):
        left[int(first) :] = failed[int(first) :] if action == "none" else int(kept or 0)
    return left
