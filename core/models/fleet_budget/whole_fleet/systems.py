"""Systems that wait for parts."""

import math
from random import Random


class Level:
    """A count that changes in steps, and its sum over time."""

    def __init__(self) -> None:
        self.count, self._offset = 0, 0.0

    def add(self, step: int, now: float) -> None:
        self.count += step
        self._offset -= step * now

    def area(self, now: float) -> float:
        return self._offset + self.count * now


class Line:
    """The systems of one site."""

    def __init__(self, systems: int, stops_flying: bool) -> None:
        self.systems, self.stops_flying = systems, stops_flying
        self.down = Level()
        self.stopped_at = [math.inf] * systems
        self._items_lacking = [0] * systems

    def ground(self, system: int, now: float) -> None:
        """For one more item."""
        self._items_lacking[system] += 1
        if self._items_lacking[system] == 1:
            self.down.add(1, now)
            if self.stops_flying:
                self.stopped_at[system] = now

    def release(self, system: int, now: float) -> None:
        self._items_lacking[system] -= 1
        if not self._items_lacking[system]:
            self.down.add(-1, now)
            self.stopped_at[system] = math.inf


class Holes:
    """The empty places of one item at one site. Each stays where the unit failed, and the oldest is filled first."""

    def __init__(self, line: Line, fitted: int, random: Random) -> None:
        self.line, self.fitted, self.random = line, fitted, random
        self.backorders, self.grounded = Level(), Level()
        self._by_system: dict[int, int] = {}
        self._in_order: list[int] = []

    def _system_to_lose(self, system: int) -> int:
        """Each place that still has its unit is as likely as any other."""
        while self.random.random() * self.fitted < self._by_system.get(system, 0):
            system = self.random.randrange(self.line.systems)
        return system

    def _system_to_fill(self) -> int:
        return self._in_order.pop(0)

    def open(self, system: int, now: float) -> None:
        self.backorders.add(1, now)
        if self.backorders.count > self.line.systems * self.fitted:
            return  # steady demand goes on even when every place is empty
        system = self._system_to_lose(system)
        self._in_order.append(system)
        self._by_system[system] = holes = self._by_system.get(system, 0) + 1
        if holes == 1:
            self.grounded.add(1, now)
            self.line.ground(system, now)

    def fill(self, now: float) -> None:
        self.backorders.add(-1, now)
        if self.backorders.count >= len(self._in_order):
            return
        system = self._system_to_fill()
        self._by_system[system] -= 1
        if not self._by_system[system]:
            self.grounded.add(-1, now)
            self.line.release(system, now)


class GatheredHoles(Holes):
    """Parts are swapped at once and at no cost, so that every item's holes are on the first systems of the line."""

    def _system_to_lose(self, system: int) -> int:
        return len(self._in_order) // self.fitted

    def _system_to_fill(self) -> int:
        return self._in_order.pop()
