"""The inputs: one case for each base."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.quantities import COUNT, DURATION, MONEY_RATE, NUMBER, RATE, SHARE
from core.maths.queues import MOST_CHANNELS
from core.modelling import facts, rules
from core.modelling.parameters import FromRecords, Level, parameter, stress, todays


@dataclass(frozen=True, kw_only=True)
class Case:
    base: str = parameter("Base", None, "The name of the base.", "", synonyms=("site", "location"), fact=facts.SITE)
    failure_rate: float = parameter(
        "Failures",
        RATE,
        "Failures at this base, of all its units together.",
        symbol="λi",
        synonyms=("demand rate", "demand", "mean demand", "removals", "removal rate"),
        records=FromRecords(is_demand=True),
        fact=facts.DEMAND,
        rules=rules.SITE_DEMAND,
    )
    base_repair_fraction: float = parameter(
        "Repaired at base",
        SHARE,
        "The share of failures that the base repairs itself.",
        0.0,
        symbol="αi",
        fact=facts.REPAIRED_AT_BASE,
        rules=(rules.REPAIRED_FROM_NRTS,),
        assumed="nothing is repaired at the bases",
    )
    base_channels: int = parameter(
        "Base channels",
        COUNT,
        "How many of this one item the base can work on at once.",
        high=MOST_CHANNELS,
        symbol="ci",
        synonyms=("base benches",),
        unless=("base_repair_fraction", 0),
    )
    base_repair_rate: float = parameter(
        "Base repair rate",
        RATE,
        "Repairs that one busy base channel finishes.",
        symbol="μi",
        rules=(rules.BASE_RATE_FROM_TIME,),
        unless=("base_repair_fraction", 0),
    )
    transit_time: float = parameter(
        "Time from depot",
        DURATION,
        "Travel from the depot back to this base.",
        symbol="ti",
        synonyms=("ship time", "shipping time", "ost"),
        fact=facts.SHIP_TIME,
        unless=("base_repair_fraction", 1),
    )
    holding_cost: float = parameter(
        "Holding cost",
        MONEY_RATE,
        "The cost of one spare on the shelf.",
        positive=True,
        symbol="hi",
        synonyms=("holding",),
        rules=(rules.HOLDING_FROM_PRICE,),
    )
    shortage_cost: float = parameter(
        "Shortage cost",
        MONEY_RATE,
        "The cost of one backorder waiting.",
        symbol="bi",
        synonyms=("backorder cost", "shortage"),
    )
    min_fill_rate: float = parameter(
        "Least fill rate",
        SHARE,
        "The share of failures that must be met from the shelf.",
        0.0,
        synonyms=("target fill rate", "fill rate target"),
    )
    min_ready_rate: float = parameter(
        "Least ready rate",
        SHARE,
        "The share of time that must pass with no backorder waiting.",
        0.0,
        symbol="Fi",
        rare=True,
    )
    time_to_depot: float = parameter(
        "Time to depot", DURATION, "Travel of a failed unit from this base to the depot.", 0.0, rare=True
    )
    systems: int | None = parameter(
        "Systems",
        COUNT,
        "Units in operation at this base. Failures are for all running; one that waits can't fail.",
        None,
        low=1,
        high=10**6,
        if_empty="endless",
        rare=True,
        synonyms=("aircraft", "fleet size"),
        fact=facts.SYSTEMS,
    )
    depot_channels: int = parameter(
        "Depot channels",
        COUNT,
        "How many of this one item the depot can work on at once.",
        high=MOST_CHANNELS,
        symbol="cj",
        level=Level.ITEM,
        group="The depot",
        synonyms=("depot benches",),
        unless=("base_repair_fraction", 1),
    )
    depot_repair_rate: float = parameter(
        "Depot repair rate",
        RATE,
        "Repairs that one busy depot channel finishes.",
        symbol="μj",
        level=Level.ITEM,
        group="The depot",
        rules=(rules.DEPOT_RATE_FROM_TIME,),
        unless=("base_repair_fraction", 1),
    )
    current_stock_level: int | None = todays("Stock now", COUNT, "The spares that this base holds now.")
    simulated_repair_times: str = stress(
        "Repair times",
        None,
        "The model takes them to be exponential, which is very uneven.",
        "exponential",
        level=Level.ITEM,
        choices={"exponential": "Exponential", "fixed": "Always the same", "lognormal": "Lognormal"},
    )
    simulated_repair_spread: float = stress(
        "Their spread",
        NUMBER,
        "The standard deviation of a repair time, over its mean.",
        0.5,
        positive=True,
        high=5,
        unit="of the mean",
        when=("simulated_repair_times", "lognormal"),
        level=Level.ITEM,
    )
    simulated_systems: int | None = stress(
        "Finite fleet",
        COUNT,
        "For the simulation only: the systems at this base. One that waits for a spare can't fail.",
        None,
        low=1,
    )

    def __post_init__(self) -> None:
        for name in ("min_fill_rate", "min_ready_rate"):
            if getattr(self, name) > 0.999999:
                raise InputError("No stock can promise 100%. Enter 99.9999% or less.", name)
        for flow, name in ((self.kept_rate, "base_repair_rate"), (self.sent_rate, "depot_repair_rate")):
            if flow and not getattr(self, name):
                raise InputError("This shop gets work, so enter a repair rate above 0.", name)

    @property
    def kept_rate(self) -> float:
        return self.failure_rate * self.base_repair_fraction

    @property
    def sent_rate(self) -> float:
        return self.failure_rate * (1 - self.base_repair_fraction)

    @property
    def base_work(self) -> float:
        """Channels kept busy at the base."""
        return self.kept_rate and self.kept_rate / self.base_repair_rate

    @property
    def depot_work(self) -> float:
        return self.sent_rate and self.sent_rate / self.depot_repair_rate

    @property
    def travelling(self) -> float:
        return self.sent_rate * (self.transit_time + self.time_to_depot)


def work_at_depot(cases: Sequence[Case]) -> float:
    """Channels kept busy at the depot by all its bases."""
    return sum(case.depot_work for case in cases)


def base_name(cases: Sequence[Case], row: int) -> str:
    return cases[row].base or f"Base {row + 1}"
