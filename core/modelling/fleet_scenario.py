"""A plan for a fleet of systems, ready to be played out, and the figures that it is held to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from core.basics.progress import Progress

Floats = NDArray[np.float64]


class World(Enum):
    FORMULA = "formula"  # grounded systems still cause demand, and no parts are swapped
    STOP = "stop"  # grounded systems stop flying
    SWAP = "swap"  # that, and a site gathers its shortages on as few systems as it can


@dataclass(frozen=True)
class FleetRun:
    """Means over the time of one run."""

    down: Floats  # systems, by site
    backorders: Floats  # owed to systems, with the axes (item, site)
    grounded: Floats  # systems that lack the item, by item


@dataclass(frozen=True)
class Promise:
    """What the user is told."""

    availability: float
    spend: float
    backorders: Floats  # owed to systems, with the axes (item, site)
    checked_backorders: float  # their sum by the most exact method
    method: str
    # By item: how many backorders the method's fit may be off by, and how many more even the most exact may miss.
    fit_allowance: Floats
    independence_allowance: Floats


@dataclass(frozen=True)
class FleetScenario:
    """Its sites are those that have systems, and its items those that are fitted to them."""

    sites: Sequence[str]
    systems: Floats  # by site
    items: Sequence[str]
    fitted: Floats  # to one system, by item
    places: Sequence[tuple[int | None, int | None]]  # the item and the site of each answer
    promise: Promise
    # From a world, a seed and a length. One seed gives the same failures in every world, and with any stock.
    play: Callable[[World, Sequence[int], float, Progress], FleetRun]
    removal_rate: float
    warm_up: float  # played before each run, and not counted
    slowest_item: str
    spells: Floats  # by item: about the most backorder-time that one spell of bad luck brings
