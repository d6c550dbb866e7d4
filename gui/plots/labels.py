"""Finding room for a mark's label, clear of the lines, the marks and the other labels. Lengths are in pixels."""

from collections.abc import Sequence

import numpy as np

from core.maths.arrays import Array

_CLEARANCE, _STAR = 3, 10
# Each way from the mark, the more readable first.
_WAYS = np.array([(0, 1), (0, -1), (1, -1), (-1, 1), (1, 1), (-1, -1), (1, 0), (-1, 0)])


def along(points: Array) -> Array:
    """Points a few pixels apart on the line through these. Axes: point, (x, y)."""
    travelled = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    places = np.linspace(0, travelled[-1], min(3000, 2 + int(travelled[-1] / 3)))
    return np.column_stack([np.interp(places, travelled, points[:, side]) for side in (0, 1)])


def label_places(marks: Array, sizes: Sequence[Array | None], ink: Array, room: Array) -> list[Array | None]:
    """The centre of each label, or None where it has no room near its mark."""
    taken = [(mark, np.full(2, _STAR - _CLEARANCE)) for mark in marks]  # centres and half sizes
    places: list[Array | None] = []
    for mark, size in zip(marks, sizes, strict=True):
        places.append(None)
        if size is None:
            continue
        half = size / 2
        for centre in (mark + way * (half + gap) for gap in (_STAR + 1, 20, 32, 46) for way in _WAYS):
            is_inside = (centre - half >= 0).all() and (centre + half <= room).all()
            is_free = not any((np.abs(centre - other) < half + reach + _CLEARANCE).all() for other, reach in taken)
            if is_inside and is_free and not (np.abs(ink - centre) < half + _CLEARANCE).all(axis=1).any():
                places[-1] = centre
                taken.append((centre, half))
                break
    return places
