"""The inputs."""

from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.quantities import COUNT, DURATION, MONEY, MONEY_RATE, NUMBER, RATE, SHARE, SHARE_RATE
from core.basics.units import whole
from core.modelling import facts, rules
from core.modelling.parameters import FromRecords, parameter, stress, todays

MOST_LEAD_DEMAND = 1_000_000
MOST_LEAD_VARIANCE = 20_000_000


@dataclass(frozen=True, kw_only=True)
class Case:
    demand_rate: float = parameter(
        "Demand",
        RATE,
        "Units issued, each against a failed one.",
        positive=True,
        symbol="X",
        group="The item",
        synonyms=("mean demand", "usage", "issues", "failure rate"),
        records=FromRecords(is_demand=True, lumpiness="variance_to_mean"),
        fact=facts.DEMAND,
        rules=rules.ITEM_DEMAND,
    )
    variance_to_mean: float = parameter(
        "Lumpiness",
        NUMBER,
        "Variance of demand over its mean: 1 for single random demands, more for bunches.",
        1.0,
        high=5000,
        unit="variance / mean",
        group="The item",
        synonyms=("vmr", "vtmr"),
        fact=facts.LUMPINESS,
    )
    recovery_rate: float = parameter(
        "Share repairable",
        SHARE,
        "Failed units that can be repaired. The rest are replaced by purchase.",
        symbol="r",
        group="The item",
        synonyms=("recovery", "survival rate"),
    )
    buy_lead_time: float = parameter(
        "Purchase lead time",
        DURATION,
        "From a purchase order to delivery.",
        symbol="τP",
        group="Supply",
        synonyms=("procurement lead time", "plt", "lead time"),
        fact=facts.PURCHASE_LEAD_TIME,
        unless=("recovery_rate", 1),
    )
    repair_lead_time: float = parameter(
        "Repair lead time",
        DURATION,
        "From sending a batch to getting it back.",
        symbol="τR",
        group="Supply",
        synonyms=("repair turnaround", "rtat", "repair tat", "repair time", "turnaround time"),
        fact=facts.DEPOT_REPAIR_TIME,
        unless=("recovery_rate", 0),
    )
    buy_order_cost: float = parameter(
        "Placing a purchase",
        MONEY,
        "The fixed cost of one purchase order, without the units' price.",
        symbol="AP",
        group="Costs",
        synonyms=("procurement order cost", "order cost"),
        unless=("recovery_rate", 1),
    )
    repair_order_cost: float = parameter(
        "Starting a batch",
        MONEY,
        "The fixed cost of one repair batch, without the work on each unit.",
        symbol="AR",
        group="Costs",
        synonyms=("setup cost", "induction cost"),
        unless=("recovery_rate", 0),
    )
    backorder_cost: float = parameter(
        "Backorder cost",
        MONEY,
        "Paid once for each unit that can't be issued at once.",
        positive=True,
        symbol="Π",
        group="Costs",
        synonyms=("shortage cost",),
    )
    holding_from: str = parameter(
        "Holding costs",
        None,
        "Give the two holding costs, or have them worked out from prices.",
        "costs",
        choices={"costs": "Given directly", "prices": "From prices"},
        group="Costs",
    )
    ready_holding_cost: float = parameter(
        "Holding a ready unit",
        MONEY_RATE,
        "The cost of one ready unit on the shelf.",
        positive=True,
        symbol="h1",
        when=("holding_from", "costs"),
        group="Costs",
        synonyms=("holding cost", "rfi holding cost"),
    )
    carcass_holding_cost: float = parameter(
        "Holding a carcass",
        MONEY_RATE,
        "The cost of one failed unit, waiting or in repair.",
        symbol="h2",
        when=("holding_from", "costs"),
        group="Costs",
        synonyms=("nrfi holding cost",),
        unless=("recovery_rate", 0),
    )
    unit_price: float = parameter(
        "Price of a new unit",
        MONEY,
        "What one new unit costs.",
        symbol="C",
        when=("holding_from", "prices"),
        group="Costs",
        synonyms=("price", "unit cost"),
        fact=facts.PRICE,
    )
    repair_price: float = parameter(
        "Price of a repair",
        MONEY,
        "What repairing one unit costs.",
        symbol="CR",
        when=("holding_from", "prices"),
        group="Costs",
        synonyms=("repair cost",),
        unless=("recovery_rate", 0),
        fact=facts.REPAIR_COST,
        rules=(rules.REPAIR_FROM_PRICE,),
    )
    carrying_charge: float = parameter(
        "Carrying charge",
        SHARE_RATE,
        "The cost of holding, as a share of a unit's value.",
        positive=True,
        symbol="I",
        when=("holding_from", "prices"),
        group="Costs",
        fact=facts.CARRYING_CHARGE,
    )
    rule: str = parameter(
        "Rule",
        None,
        "The pool rule corrects itself when units are condemned at random. The count rule assumes a steady share.",
        "count",
        choices={"pool": "Own a fixed pool", "count": "Count the issues"},
        group="How to order",
        for_new="pool",
    )
    current_repair_batch: int | None = todays("Repair batch now", COUNT, "The batch size in use now.", high=100_000)
    current_buy_quantity: int | None = todays("Purchase now", COUNT, "The purchase quantity in use now.", high=100_000)
    current_pool_size: int | None = todays(
        "Pool now",
        COUNT,
        "The spares that you keep now: ready, failed, in repair, on order or still to be reordered, less backorders.",
        high=10_000_000,
        if_empty="the best",
        when=("rule", "pool"),
    )
    current_buffer: float | None = todays(
        "Safety stock now",
        NUMBER,
        "The units that you plan to have left when an order is due. Under the pool rule, this or the pool will do.",
        high=100_000,
        if_empty="the best",
    )
    simulated_condemnation: str = stress(
        "Paper's rule: condemned",
        None,
        "How units are condemned when the paper's rule is played. The advice is always tried at random.",
        "steady",
        choices={"steady": "At a steady share", "random": "At random"},
    )
    simulated_rule: str = stress(
        "Rules to play",
        None,
        "The paper orders at two reorder levels, which can be played beside the advice.",
        "advised",
        choices={"advised": "The advice", "both": "The paper's too"},
    )

    def __post_init__(self) -> None:
        if self.holding_from == "prices" and self.repair_price > self.unit_value:
            reason = "A repair costs more than a new unit. Enter a lower price, or 0 here and as the share repairable."
            raise InputError(reason, "repair_price")
        if 0 < self.recovery_rate < 0.001 or 0.9999 < self.recovery_rate < 1:
            raise InputError("Enter 0, 100%, or a share from 0.1% to 99.99%.", "recovery_rate")
        for name in ("buy_lead_time", "repair_lead_time"):
            demand = self.demand_rate * getattr(self, name)
            if demand > MOST_LEAD_DEMAND:
                reason = f"Demand over this lead time is past the limit of {whole(MOST_LEAD_DEMAND)}."
                raise InputError(f"{reason} Check the time unit.", name)
            if demand * self.lumpiness > MOST_LEAD_VARIANCE:
                reason = (
                    f"Demand over this lead time, times lumpiness, is past the limit of {whole(MOST_LEAD_VARIANCE)}."
                )
                raise InputError(f"{reason} Check the time unit.", name)

    @property
    def is_unpriced(self) -> bool:
        return self.holding_from == "prices" and self.unit_price == 0

    @property
    def unit_value(self) -> float:
        """Free holding has no best rule, so a unit priced 0 is taken to be worth its repair, and at least 1."""
        return self.unit_price or max(self.repair_price, 1)

    @property
    def in_repair(self) -> float:
        """On average, if all that is repairable is repaired."""
        return self.recovery_rate * self.demand_rate * self.repair_lead_time

    @property
    def on_order(self) -> float:
        return (1 - self.recovery_rate) * self.demand_rate * self.buy_lead_time

    @property
    def ready_holding(self) -> float:
        return self.carrying_charge * self.unit_value if self.holding_from == "prices" else self.ready_holding_cost

    @property
    def carcass_holding(self) -> float:
        if self.holding_from == "prices":
            return self.carrying_charge * (self.unit_value - self.repair_price)
        return self.carcass_holding_cost

    @property
    def lumpiness(self) -> float:
        """Demand steadier than Poisson is planned for as Poisson, which errs on the safe side."""
        return max(1, self.variance_to_mean)
