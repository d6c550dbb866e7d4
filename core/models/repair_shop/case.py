"""The inputs."""

import operator
from dataclasses import dataclass
from typing import TypeVar

from core.basics.errors import InputError
from core.basics.quantities import COUNT, MONEY, NUMBER, SHARE
from core.basics.units import as_typed
from core.maths.arrays import Array
from core.modelling import facts, rules
from core.modelling.parameters import FromRecords, Level, Role, Rule, parameter, todays

Amount = TypeVar("Amount", float, Array)  # for one rule, or for many

MOST_CUSTOMERS = 3000
MOST_STOCK = 3000
_LIMITS = "Limits shared by a whole list"
_CUSTOMERS_FROM_SYSTEMS = Rule("systems × number fitted", ("systems", "quantity_per_system"), operator.mul)
_FAILURES_IN_CYCLE = Rule("removals × review cycle", ("demand_rate", "review_cycle"), operator.mul)
_OWNING_FROM_PRICE = Rule(
    "price × carrying charge × review cycle",
    ("unit_cost", "carrying_charge", "review_cycle"),
    lambda price, rate, cycle: price * rate * cycle,
)


@dataclass(frozen=True, kw_only=True)
class Case:
    customers: int = parameter(
        "Customers",
        COUNT,
        "Users of the item, each with one unit installed.",
        low=1,
        high=MOST_CUSTOMERS,
        symbol="N",
        group="Demand",
        synonyms=("users", "installed", "population"),
        rules=(_CUSTOMERS_FROM_SYSTEMS,),
    )
    demand_distribution: str = parameter(
        "Demand pattern",
        None,
        "How the number of failures varies from cycle to cycle.",
        "poisson",
        group="Demand",
        choices={
            "poisson": "Poisson",
            "negative-binomial": "Negative binomial",
            "normal": "Normal",
            "observed": "Observed counts",
        },
    )
    mean_demand: float = parameter(
        "Failures",
        NUMBER,
        "Average failures in one review cycle.",
        low=1e-6,
        high=1e6,
        unit="per cycle",
        symbol="λ",
        group="Demand",
        when=("demand_distribution", "poisson", "negative-binomial", "normal"),
        synonyms=("demand", "demand rate"),
        records=FromRecords(is_demand=True, pattern="demand_distribution", shape="demand_sd"),
        rules=(_FAILURES_IN_CYCLE,),
    )
    demand_sd: float = parameter(
        "Standard deviation",
        NUMBER,
        "The spread of failures in one cycle.",
        positive=True,
        high=1e6,
        when=("demand_distribution", "negative-binomial", "normal"),
        group="Demand",
        synonyms=("sd",),
    )
    demand_counts: tuple[float, ...] = parameter(
        "Cycles with 0, 1, 2... failures",
        None,
        "Counts with spaces between, such as 5 9 4 1, or pairs such as 0:5 3:1.",
        is_tally=True,
        when=("demand_distribution", "observed"),
        group="Demand",
    )
    setup_cost: float = parameter(
        "Setting up a run",
        MONEY,
        "Paid each time that the shop repairs, however many units.",
        symbol="C",
        group="Costs",
    )
    repair_cost: float = parameter(
        "Repairing a unit",
        MONEY,
        "Labour and parts for one unit.",
        symbol="r",
        group="Costs",
        fact=facts.REPAIR_COST,
        rules=(rules.REPAIR_FROM_PRICE,),
    )
    backorder_cost: float = parameter(
        "A customer waiting",
        MONEY,
        "For each customer without a unit at the end of a cycle.",
        unit="{money} per cycle",
        symbol="P",
        group="Costs",
        synonyms=("shortage cost",),
    )
    extra_holding_cost: float = parameter(
        "Extra space",
        MONEY,
        "For each failed unit beyond the stock level at the end of a cycle.",
        unit="{money} per cycle",
        symbol="h",
        group="Costs",
    )
    stock_cost: float = parameter(
        "Owning a spare",
        MONEY,
        "For each spare in the stock level, on the shelf or not.",
        unit="{money} per cycle",
        group="Costs",
        synonyms=("holding cost",),
        rules=(_OWNING_FROM_PRICE,),
    )
    fixed_stock_level: int | None = parameter(
        "Fix the stock level",
        COUNT,
        "Find only the repair rule, for this many spares.",
        None,
        high=MOST_STOCK,
        symbol="M",
        if_empty="find the best",
        rare=True,
        role=Role.SETTING,
    )
    repair_quantity: str = parameter(
        "A run repairs",
        None,
        "Whether a run may leave some failed units for later.",
        "all",
        choices={"all": "All failed units", "any": "Any number"},
        rare=True,
    )
    horizon: int = parameter(
        "Cycles before closing",
        COUNT,
        "The length of the table for a shop that will close.",
        12,
        low=1,
        high=1000,
        symbol="L",
        rare=True,
        role=Role.SETTING,
    )
    condemned_share: float = parameter(
        "Share condemned",
        SHARE,
        "Units found beyond repair in a run. New ones take their place by its end.",
        0.0,
        group="Condemned units",
        rare=True,
    )
    replacement_cost: float | None = parameter(
        "Cost of a new unit",
        MONEY,
        "What replacing one condemned unit costs.",
        None,
        group="Condemned units",
        rare=True,
        synonyms=("unit price", "price"),
        fact=facts.PRICE,
    )
    budget: float | None = parameter(
        "Budget",
        MONEY,
        "For all items together. With it, the aim is the least weighted chance of a stock-out.",
        None,
        positive=True,
        unit="{money} per cycle",
        if_empty="none",
        level=Level.LIST,
        group=_LIMITS,
        rare=True,
    )
    workload_limit: float | None = parameter(
        "Shop hours",
        NUMBER,
        "The hours that all items together may take, on average.",
        None,
        positive=True,
        unit="hours per cycle",
        if_empty="no limit",
        level=Level.LIST,
        group=_LIMITS,
        rare=True,
    )
    setup_hours: float = parameter(
        "Hours a set-up", NUMBER, "Shop hours to set up one run.", 0.0, group=_LIMITS, rare=True
    )
    repair_hours: float = parameter(
        "Hours a unit", NUMBER, "Shop hours to repair one unit.", 0.0, group=_LIMITS, rare=True
    )
    stock_out_weight: float = parameter(
        "Importance",
        NUMBER,
        "The weight of this item's chance of a stock-out among the others.",
        1.0,
        positive=True,
        group=_LIMITS,
        rare=True,
        synonyms=("weight", "essentiality"),
    )
    current_stock_level: int | None = todays("Spares owned now", COUNT, "The stock level in use now.", high=MOST_STOCK)
    current_repair_threshold: int | None = todays(
        "Repair now at", COUNT, "The number of failed units at which you set up a run now.", low=1, if_empty="the best"
    )

    def __post_init__(self) -> None:
        if self.demand_distribution == "negative-binomial" and self.demand_sd**2 < self.mean_demand * (1 - 1e-9):
            least = self.mean_demand**0.5
            raise InputError(
                f"A negative binomial needs more than {as_typed(least, 5)} here. For less, use Poisson.", "demand_sd"
            )
        if self.condemned_share and self.replacement_cost is None:
            raise InputError("Some units are condemned, so enter what a new one costs.", "replacement_cost")
        if self.workload_limit is not None and self.budget is None:
            raise InputError("Enter a budget too: without one, more spares are always better.", "budget")
        if self.stock_cost == 0 and self.fixed_stock_level is None:
            raise InputError(
                "Free spares have no best number. Enter a cost above 0, or fix the stock level.", "stock_cost"
            )

    @property
    def waiting_cost(self) -> float:
        return self.backorder_cost + self.extra_holding_cost

    @property
    def unit_cost(self) -> float:
        """What it costs to make one failed unit good."""
        return (1 - self.condemned_share) * self.repair_cost + self.condemned_share * (self.replacement_cost or 0)

    def spend(self, stock: Amount, runs: Amount, units: Amount, waiting: Amount) -> Amount:
        """Money that is really paid in a cycle: all but the penalty for waiting."""
        return (
            self.stock_cost * stock
            + self.setup_cost * runs
            + self.unit_cost * units
            + self.extra_holding_cost * waiting
        )

    def hours(self, runs: Amount, units: Amount) -> Amount:
        return self.setup_hours * runs + self.repair_hours * (1 - self.condemned_share) * units
