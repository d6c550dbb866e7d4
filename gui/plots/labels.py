"""Finding room for a mark's label, clear of the lines, bars, marks and other labels. Lengths are in pixels."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from core.maths.arrays import Array

_CLEARANCE, _STAR = 3, 10
NO_BARS = np.zeros((0, 2, 2))  # axes: bar, (low corner, high corner), (x, y)
# Each way from the mark, the more readable first.
_WAYS = np.array([(0, 1), (0, -1), (1, -1), (-1, 1), (1, 1), (-1, -1), (1, 0), (-1, 0)])


def along(points: Array) -> Array:
    """Points a few pixels apart on the line through these. Axes: point, (x, y)."""
    travelled = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    places = np.linspace(0, travelled[-1], min(3000, 2 + int(travelled[-1] / 3)))
    return np.column_stack([np.interp(places, travelled, points[:, side]) for side in (0, 1)])


def _is_on_a_bar(centre: Array, half: Array, bars: Array) -> bool:
    return bool(((centre + half > bars[:, 0]) & (centre - half < bars[:, 1])).all(axis=1).any())


def label_places(
    marks: Array, sizes: Sequence[Array | None], ink: Array, room: Array, bars: Array = NO_BARS
) -> list[Array | None]:
    """The centre of each label, or None where it has no room near its mark.

    Text on a bar can still be read, so a label goes there if it has no other place.
    """
    taken = [(mark, np.full(2, _STAR - _CLEARANCE)) for mark in marks]  # centres and half sizes
    places: list[Array | None] = []
    for mark, size in zip(marks, sizes, strict=True):
        places.append(None)
        if size is None:
            continue
        half = size / 2
        near = [mark + way * (half + gap) for gap in (_STAR + 1, 20, 32, 46) for way in _WAYS]
        if len(bars):
            near.sort(key=partial(_is_on_a_bar, half=half + _CLEARANCE, bars=bars))
        for centre in near:
            is_inside = (centre - half >= 0).all() and (centre + half <= room).all()
            is_free = not any((np.abs(centre - other) < half + reach + _CLEARANCE).all() for other, reach in taken)
            if is_inside and is_free and not (np.abs(ink - centre) < half + _CLEARANCE).all(axis=1).any():
                places[-1] = centre
                taken.append((centre, half))
                break
    return places
