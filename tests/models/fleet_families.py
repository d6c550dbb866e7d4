"""Made-up families of parts, and a brute force for them that shares nothing with the solver."""

import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
from scipy import stats

from core.basics.progress import silent
from core.models import MODELS
from core.models.fleet_budget.case import Case
from tests.support import between

MODEL = MODELS["fleet-budget"]
DATA = Path(__file__).parents[1] / "data" / "advice"
COUNTS = np.arange(60)


def rows_of(name):
    with (DATA / name).open(encoding="utf-8") as file:
        rows = [{key: text for key, text in row.items() if text} for row in csv.DictReader(file)]
    return [{"demand_rate": "0"} | row if "parent" in row else row for row in rows]


def solution_of(rows, **aim):
    return MODEL.solve([Case(**{"budget": math.inf, "demand_rate": 0} | row | aim) for row in rows], silent)


SHAPES = (
    ({"Hub": "", "A": "Hub", "B": "Hub"}, {"Top": ""}),
    ({"Hub": "", "A": "Hub", "B": "Hub"}, {"Top": "", "P": "Top"}),
    ({"A": "", "B": ""}, {"Top": "", "P": "Top", "Q": "Top"}),
    ({"A": ""}, {"Top": "", "P": "Top", "Q": "Top", "R": "P"}),
    ({"Far": "", "Hub": "Far", "A": "Hub"}, {"Top": "", "P": "Top"}),
)


def random_family(random, sites, items, name=""):
    hubs, rows = set(sites.values()), []
    ship_times = {site: between(random, 0.005, 0.04) for site in sites}
    for item, parent in items.items():
        siblings = list(items.values()).count(parent)
        shared = {
            "item": name + item,
            "parent": parent and name + parent,
            "share_of_parent_repairs": random.uniform(0.4, 1) / siblings if parent else None,
            "unit_cost": round(between(random, 25, 70) if parent else between(random, 70, 100)),
            "depot_repair_time": between(random, 0.03, 0.2),
            "condemned_share": random.choice([0, 0.1]),
            "buy_lead_time": 0.5,
        }
        for site, supplier in sites.items():
            has_systems = not parent and (site not in hubs or random.random() < 0.3)
            own = {
                "base": site,
                "supplied_by": supplier,
                "demand_rate": between(random, 2, 15) * has_systems,
                "base_repair_fraction": random.uniform(0, 0.7),
                "base_repair_time": between(random, 0.01, 0.05),
                "ship_time": ship_times[site],
            }
            rows.append(shared | own)
    return rows


class Textbook:
    """One family, by recursion on the definitions. Stocks are arrays over plans, by (item, site)."""

    def __init__(self, rows, method="vari-metric"):
        self.rows, self.method = {(row["item"], row["base"]): row for row in rows}, method
        self.items = {row["item"]: row for row in rows}
        self.sites = {row["base"]: row["supplied_by"] or "depot" for row in rows}
        self.shelves = [(item, site) for item in self.items for site in (*self.sites, "depot")]

    def mended(self, item, site):
        share = (
            1 - self.items[item]["condemned_share"]
            if site == "depot"
            else self.rows[item, site]["base_repair_fraction"]
        )
        return share * self.demand(item, site)

    def needed(self, item, site):
        row = self.items[item]
        return row["share_of_parent_repairs"] * self.mended(row["parent"], site) if row["parent"] else 0

    def demand(self, item, site):
        below = [each for each in self.sites if self.sites[each] == site]
        own = self.rows.get((item, site), {}).get("demand_rate", 0)
        return own + self.needed(item, site) + sum(self.demand(item, each) - self.mended(item, each) for each in below)

    def backorders(self, stocks):
        @cache
        def owed(item, site):
            """The chances of the units out, by (plan, count), and the backorders that each count leaves."""
            mended, row = self.mended(item, site), self.rows.get((item, site), self.items[item])
            rest = self.demand(item, site) - mended
            parts = [part for part in self.items if self.items[part]["parent"] == item]
            terms = [(self.needed(part, site) / self.demand(part, site), owed(part, site)) for part in parts]
            if site == "depot":
                own = mended * row["depot_repair_time"] + rest * row["buy_lead_time"]
            else:
                own = mended * row["base_repair_time"] + rest * row["ship_time"]
                terms.append((rest / self.demand(item, self.sites[site]), owed(item, self.sites[site])))
            return self.chances(own, terms), np.maximum(COUNTS - stocks[item, site][:, None], 0)

        return sum(
            row["demand_rate"] / self.demand(*shelf) * np.prod(np.broadcast_arrays(*owed(*shelf)), axis=0).sum(axis=1)
            for shelf, row in self.rows.items()
            if row["demand_rate"]
        )

    def chances(self, own, terms):
        if self.method == "exact":
            total = stats.poisson.pmf(COUNTS, own)
            for share, (chances, short) in terms:
                total = np.convolve(total, chances[0] @ stats.binom.pmf(COUNTS, short[0][:, None], share))[
                    : len(COUNTS)
                ]
            return total[None]
        mean = variance = np.array([[own]])
        for share, (chances, short) in terms:
            first, second = ((chances * short**power).sum(axis=1, keepdims=True) for power in (1, 2))
            mean = mean + share * first
            variance = variance + share * (1 - share) * first + share**2 * (second - first**2)
        ratio = np.maximum(variance / mean * (self.method != "metric"), 1 + 1e-9)
        steps = (mean + (ratio - 1) * COUNTS[:-1]) / (ratio * COUNTS[1:])
        return ratio ** (-mean / (ratio - 1)) * np.hstack((np.ones_like(mean), steps.cumprod(axis=1)))

    def every_plan(self, budget, owned=None):
        """The spend and the backorders of every stock within the budget. `owned` spares, by item, are free."""
        prices = {item: row["unit_cost"] for item, row in self.items.items()}
        plans = np.zeros((1, 0), dtype=int)

        def spends(plans):
            held = {item: plans[:, [each[0] == item for each in self.shelves[: plans.shape[1]]]] for item in prices}
            return sum(
                prices[item] * np.maximum(held[item].sum(axis=1) - (owned or {}).get(item, 0), 0) for item in prices
            )

        for _ in self.shelves:
            plans = np.column_stack((plans.repeat(20, axis=0), np.tile(np.arange(20), len(plans))))
            plans = plans[spends(plans) <= budget]
        return spends(plans), self.backorders(dict(zip(self.shelves, plans.T, strict=True)))
