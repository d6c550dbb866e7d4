"""An axis with numbers as an officer writes them."""

import math
from typing import Any

import pyqtgraph as pg

from core.basics.units import rounded

_DIGIT = 8  # pixels, about


class Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str) -> None:
        self.whole_numbers = False
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=1, tickTextOffset=4)

    def tickSpacing(self, low: float, high: float, size: float) -> Any:
        levels = super().tickSpacing(low, high, size)
        if self.orientation == "bottom" and not self.logMode and high > low:
            # Long numbers need more room than pyqtgraph allows for.
            needed = _DIGIT * (len(rounded(max(abs(low), abs(high)), 3)) + 2) * (high - low) / max(size, 1)
            power = 10.0 ** math.floor(math.log10(needed))
            wide = next(each * power for each in (1, 2, 5, 10) if each * power >= needed)
            levels = [level for level in levels if level[0] >= needed] or [(wide, 0)]
        if not self.whole_numbers or self.logMode:
            return levels
        return [level for level in levels if level[0] >= 1 and level[0] % 1 == 0] or [(1, 0)]

    def tickValues(self, low: float, high: float, size: float) -> Any:
        if not self.logMode:
            return super().tickValues(low, high, size)
        steps = (1,) if high - low > 3.5 else (1, 2, 5) if high - low > 0.9 else ()
        if not steps:
            plain = super().tickSpacing(10**low, 10**high, size)[0][0] / 2
            values = [plain * each for each in range(int(10**low / plain) + 1, int(10**high / plain) + 1)]
        else:
            powers = range(math.floor(low), math.ceil(high) + 1, 1 + int((high - low) / 8))
            values = [step * 10.0**power for power in powers for step in steps]
        return [(1, [place for value in values if low <= (place := math.log10(value)) <= high])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            return [rounded(10.0**value, 6) for value in values]
        return [rounded(round(value / spacing) * spacing, 7) for value in values]
