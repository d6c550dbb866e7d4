"""An assembly with all its parts, at all their sites, as arrays. A *shelf* is one item at one site."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.basics.errors import InputError
from core.basics.units import whole
from core.maths.arrays import Array, column_of
from core.maths.counts import lumpy_reach, mean_of
from core.maths.queues import units_in_lumpy_shop
from core.models.fleet_budget.item import Item, Site, without_least_stocks

MOST_LUMPINESS = 200
_LONGEST, _LONGEST_LUMPY = 3000, 500


@dataclass(frozen=True)
class Family:
    """Shelves are numbered item by item, in the order of each item's sites. Stocks have the axes (shelf, plan)."""

    items: tuple[Item, ...]  # each after its assembly
    parents: tuple[int, ...]  # places in `items`; -1 for the first
    prices: tuple[float, ...]
    unplaced: tuple[int, ...]
    standing: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        if self.items[0].lumpiness > MOST_LUMPINESS:
            reason = f"With hubs, parts or lots, lumpiness may be at most {whole(MOST_LUMPINESS)}."
            raise InputError(reason, "variance_to_mean", self.items[0].base_rows[0])

    def by_exact_method(self) -> "Family":
        return replace(self, items=tuple(item.by_exact_method for item in self.items))

    def without_least_stocks(self) -> "Family":
        return replace(self, items=tuple(map(without_least_stocks, self.items)))

    @property
    def is_metric(self) -> bool:
        return self.items[0].method == "metric"

    @cached_property
    def longest(self) -> int:
        """About the most units that a shelf can have out."""
        extra = max((*self.lots.values(), *map(len, self.shops.values())), default=0)
        return extra + lumpy_reach(float(self.own[0].sum()), 1 + float(self.bunching.max()))

    @cached_property
    def can_be_whole(self) -> bool:
        """Sharing out a distribution takes time as the square of its length."""
        is_shared = any(0 < share < 1 for site in self.sites for share in (site.share, site.for_parent))
        return not is_shared or self.longest <= (_LONGEST_LUMPY if self.items[0].is_lumpy else _LONGEST)

    @cached_property
    def wants_whole(self) -> bool:
        """Queues and lots are far from VARI-METRIC's fit."""
        return self.items[0].method == "exact" or (not self.is_metric and bool(self.lots or self.shops))

    @property
    def is_whole(self) -> bool:
        """Whether whole distributions are carried."""
        return self.wants_whole and self.can_be_whole

    @cached_property
    def sites(self) -> list[Site]:
        return [site for item in self.items for site in item.sites]

    @cached_property
    def spans(self) -> list[slice]:
        """Each item's shelves."""
        ends = np.cumsum([len(item.sites) for item in self.items]).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    @cached_property
    def member(self) -> Array:
        """Each shelf's item."""
        return np.repeat(np.arange(len(self.items)), [len(item.sites) for item in self.items])

    @cached_property
    def supplier(self) -> Array:
        """The shelf that each shelf asks. A depot has itself, with a share of 0."""
        pairs = zip(self.items, self.spans, strict=True)
        return np.array([span.start + site.supplier % len(item.sites) for item, span in pairs for site in item.sites])

    @cached_property
    def assembly(self) -> Array:
        """The shelf whose repairs each shelf serves. One that serves none has itself, with a share of 0."""
        shelves = np.arange(len(self.sites))
        for span, parent in zip(self.spans[1:], self.parents[1:], strict=True):
            above = {site.name: shelf for shelf, site in enumerate(self.items[parent].sites, self.spans[parent].start)}
            shelves[span] = [above.get(self.sites[shelf].name, shelf) for shelf in shelves[span].tolist()]
        return shelves

    @cached_property
    def share(self) -> Array:
        return column_of(self.sites, "share")[:, None]

    @cached_property
    def for_parent(self) -> Array:
        return column_of(self.sites, "for_parent")[:, None]

    @cached_property
    def for_systems(self) -> Array:
        return column_of(self.sites, "for_systems")

    @cached_property
    def least(self) -> Array:
        return np.array([site.least for site in self.sites])[:, None]

    @cached_property
    def most(self) -> Array:
        """Nothing is added to a shelf that nobody asks."""
        return np.array([site.most if site.has_demand else site.least for site in self.sites])[:, None]

    @cached_property
    def bunching(self) -> Array:
        """Lumpiness less 1, by shelf."""
        return np.array([(item.lumpiness - 1) * item.is_lumpy for item in self.items])[self.member, None]

    @cached_property
    def lots(self) -> dict[int, int]:
        """The order quantities above 1, by depot shelf."""
        pairs = zip(self.items, self.spans, strict=True)
        return {span.stop - 1: item.order_quantity for item, span in pairs if item.order_quantity > 1}

    @cached_property
    def shops(self) -> dict[int, Array]:
        """By shelf, the distribution of the units in a shop with limited channels."""
        return {
            shelf: units_in_lumpy_shop(site.in_repair, site.channels, 1 + float(self.bunching[shelf, 0]))
            for shelf, site in enumerate(self.sites)
            if site.channels
        }

    @cached_property
    def own(self) -> Array:
        """Of a shelf's own units in repair and on the way. Axes: (mean, then variance less mean; shelf; 1)."""
        mean = column_of(self.sites, "unqueued")[:, None]
        moments = np.array([mean, mean * self.bunching])
        for shelf, shop in self.shops.items():
            queued = mean_of(shop)
            moments[:, shelf, 0] += queued, shop @ (np.arange(len(shop)) - queued) ** 2 - queued
        return moments

    @cached_property
    def generations(self) -> list[list[int]]:
        """The items, by how many assemblies stand above them."""
        depths = [0]
        for parent in self.parents[1:]:
            depths.append(depths[parent] + 1)
        return [[item for item, own in enumerate(depths) if own == depth] for depth in range(max(depths) + 1)]

    @cached_property
    def generation(self) -> Array:
        """The same number, by shelf."""
        depths = {item: depth for depth, items in enumerate(self.generations) for item in items}
        return np.array([depths[item] for item in self.member.tolist()])

    @cached_property
    def echelon(self) -> Array:
        """How many sites stand above each shelf."""
        shelves, counts = np.arange(len(self.sites)), np.zeros(len(self.sites), dtype=np.int64)
        while (has_more := self.supplier[shelves] != shelves).any():
            shelves, counts = self.supplier[shelves], counts + has_more
        return counts

    @cached_property
    def stages(self) -> list[list[Array]]:
        """By generation, the shelves of each echelon from the depot down."""
        masks = (self.generation == depth for depth in range(len(self.generations)))
        return [
            [np.flatnonzero(mask & (self.echelon == level)) for level in range(self.echelon[mask].max() + 1)]
            for mask in masks
        ]

    @cached_property
    def owned(self) -> Array:
        return np.array([item.owned for item in self.items])[:, None]

    def bought(self, stocks: Array) -> Array:
        """With the axes (item, plan)."""
        totals = np.add.reduceat(stocks, [span.start for span in self.spans], axis=0)
        return np.asarray(np.maximum(totals - self.owned, 0))

    def spends(self, stocks: Array) -> Array:
        return np.asarray((np.array(self.prices)[:, None] * self.bought(stocks)).sum(axis=0))
