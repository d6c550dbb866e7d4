"""Shelves, repair shops and purchases. Whoever asks first is served first."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush, heapreplace
from random import Random

from core.models.fleet_budget.whole_fleet.network import Point

Taker = Callable[[float], None]  # told the time at which it gets its unit
Arrivals = list[tuple[float, int]]  # a heap of when a good unit comes, and to which shelf


def _nobody(now: float) -> None:
    """Takes a unit that was issued before the run began."""


class Shelf:
    """A point in play.

    A failed unit brings two numbers between 0 and 1, so that it fares the same in every world and plan. Its `fate`,
    which its bunch shares, settles where it is repaired; its own `fault` settles which part it needs. Each choice
    stretches what is left of the number over 0 to 1 again.

    While nobody waits, a unit's coming is no event: its time is kept in `due`, and it is found when it is asked for.
    """

    def __init__(self, point: Point, index: int, arrivals: Arrivals, random: Random) -> None:
        self.point, self.index, self.arrivals, self.random = point, index, arrivals, random
        self.count, self.repaired = point.stock, point.repaired
        self.delivery_time, self.repair_time = point.delivery_time, point.repair_time
        # A large fleet's time goes on fetching its shelves from memory, and a deque is ten times a list's size.
        self.waiting: list[Taker] = []
        self.due: list[float] = []
        self.supplier: Shelf | None = None
        self.parts: Sequence[tuple[float, Shelf]] = ()
        self.channels_free_at = [0.0] * point.channels if point.channels else None
        self.condemned = 0

    def start_within_a_lot(self) -> None:
        """Any number short of a lot is as likely as any other, and a slow item could take decades to get there."""
        if self.point.lot_time:
            self.condemned = self.random.randrange(self.point.lot)
            self.waiting.extend([_nobody] * (self.condemned - self.count))
            self.count = max(0, self.count - self.condemned)

    def exchange(self, taker: Taker, fate: float, fault: float, now: float) -> None:
        """A failed unit for a good one."""
        if self.due and self.due[0] <= now:
            heappop(self.due)
            taker(now)
        elif self.count:
            self.count -= 1
            taker(now)
        else:
            self.keep_waiting(taker)
        self.take_in(fate, fault, now)

    def keep_waiting(self, taker: Taker) -> None:
        self.waiting.append(taker)
        while self.due:
            heappush(self.arrivals, (self.due.pop(), self.index))

    def take_in(self, fate: float, fault: float, now: float) -> None:
        repaired = self.repaired
        if fate < repaired:
            for share, part in self.parts:
                if fault < share:
                    part.exchange(self._repair, fate / repaired, fault / share, now)
                    return
                fault -= share
            self._repair(now)
        elif self.supplier:
            self.supplier.exchange(self._deliver, (fate - repaired) / (1 - repaired), fault, now)
        else:
            self.condemned += 1
            if self.condemned == self.point.lot:
                for _ in range(self.condemned):
                    self._deliver(now)
                self.condemned = 0

    def _deliver(self, now: float) -> None:
        if self.waiting:
            heappush(self.arrivals, (now + self.delivery_time, self.index))
        else:
            heappush(self.due, now + self.delivery_time)

    def _repair(self, now: float) -> None:
        """A repair takes a fixed time or, in a shop with limited channels, an exponential one."""
        if free_at := self.channels_free_at:
            done = max(now, free_at[0]) + self.repair_time * self.random.expovariate(1)
            heapreplace(free_at, done)
        else:
            done = now + self.repair_time
        if self.waiting:
            heappush(self.arrivals, (done, self.index))
        else:
            heappush(self.due, done)


def shelves_of(points: Sequence[Point], arrivals: Arrivals, random: Random) -> dict[Point, Shelf]:
    shelves = {point: Shelf(point, index, arrivals, random) for index, point in enumerate(points)}
    for point, shelf in shelves.items():
        shelf.supplier = shelves[point.supplier] if point.supplier else None
        shelf.parts = tuple((share, shelves[part]) for share, part in point.parts)
        shelf.start_within_a_lot()
    return shelves
