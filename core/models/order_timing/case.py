"""The inputs."""

from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.quantities import DURATION, MONEY, MONEY_RATE, NUMBER
from core.maths.lifetimes import FAMILIES, SHAPED, check_shape
from core.modelling import facts, rules
from core.modelling.parameters import FromRecords, Role, Rule, parameter, todays

POLICIES = {"hold": "Keep it on the shelf", "swap": "Fit it at once"}
_REPAIR, _REPAIRING = "A failed unit", ("repair_limit_on", "time", "cost")
_RUSH_FROM_PREMIUM = Rule(
    "price × (1 + rush premium)", ("unit_cost", "rush_premium"), lambda price, premium: price * (1 + premium)
)
# Led by the carrying charge, so that a price alone is not read for a comparison that can't be made.
_HOLDING_IF_KEPT = Rule("carrying charge × price", ("carrying_charge", "unit_cost"), lambda rate, price: rate * price)


@dataclass(frozen=True, kw_only=True)
class Case:
    life_distribution: str = parameter(
        "Life pattern",
        None,
        "How lives vary. Exponential means that age does not matter.",
        choices=FAMILIES,
        symbol="F",
        group="The unit",
        synonyms=("distribution",),
    )
    mean_life: float = parameter(
        "Mean life",
        DURATION,
        "Average running time to failure.",
        positive=True,
        symbol="1/λ",
        group="The unit",
        synonyms=("life",),
        records=FromRecords(pattern="life_distribution", shape="life_shape"),
        fact=facts.MEAN_LIFE,
        rules=(rules.LIFE_FROM_MTBF,),
    )
    life_shape: float = parameter(
        "Life shape",
        NUMBER,
        "Gamma and Weibull: above 1 means wear-out. Lognormal: sigma.",
        positive=True,
        when=("life_distribution", *SHAPED),
        group="The unit",
        synonyms=("shape", "beta"),
    )
    policy: str = parameter(
        "When the spare arrives",
        None,
        "What is done with a spare that comes while the unit still runs.",
        choices=POLICIES,
        group="Supply",
    )
    lead_time: float = parameter(
        "Lead time",
        DURATION,
        "From a planned order to delivery.",
        symbol="L",
        group="Supply",
        synonyms=("delivery time", "procurement lead time", "plt"),
        fact=facts.PURCHASE_LEAD_TIME,
    )
    rush_lead_time: float | None = parameter(
        "Rush lead time",
        DURATION,
        "From an order placed on failure to delivery.",
        None,
        symbol="L1",
        if_empty="as lead time",
        assumed="a rush order takes as long as a planned one",
        group="Supply",
        synonyms=("expedited lead time",),
    )
    order_cost: float = parameter(
        "Planned order",
        MONEY,
        "The whole cost of a planned order, with the unit's price.",
        symbol="c2",
        group="Costs",
        rules=(rules.COST_FROM_PRICE,),
    )
    rush_order_cost: float = parameter(
        "Rush order",
        MONEY,
        "The whole cost of an order placed on failure, with the unit's price.",
        symbol="c1",
        group="Costs",
        rules=(_RUSH_FROM_PREMIUM,),
    )
    shortage_cost: float = parameter(
        "Cost while down",
        MONEY_RATE,
        "What it costs while this one unit is down.",
        symbol="k1",
        group="Costs",
        synonyms=("downtime cost",),
    )
    holding_cost: float = parameter(
        "Holding the spare",
        MONEY_RATE,
        "What it costs to keep the spare on the shelf.",
        symbol="k2",
        when=("policy", "hold"),
        group="Costs",
        rules=(rules.HOLDING_FROM_PRICE,),
    )
    holding_cost_if_kept: float = parameter(
        "Holding, if it were kept",
        MONEY_RATE,
        "What it would cost to keep the spare on the shelf instead. It is used only to compare the two ways.",
        0.0,
        if_empty="not compared",
        rules=(_HOLDING_IF_KEPT,),
        when=("policy", "swap"),
        group="Costs",
        role=Role.SETTING,
    )
    repair_limit_on: str = parameter(
        "Repair it",
        None,
        "Whether a unit that fails before its spare has come may be repaired, and by what estimate.",
        "none",
        choices={"none": "Never", "time": "By repair time", "cost": "By repair cost"},
        rare=True,
        group=_REPAIR,
    )
    mean_repair_time: float = parameter(
        "Mean repair time",
        DURATION,
        "Average over all failed units, if all were repaired.",
        positive=True,
        when=_REPAIRING,
        rare=True,
        synonyms=("mttr",),
        group=_REPAIR,
        records=FromRecords(
            pattern="repair_distribution", shape="repair_shape", pattern_when=("repair_limit_on", "time")
        ),
        rules=(rules.TIME_FROM_TURNAROUND,),
    )
    repair_cost_rate: float = parameter(
        "Cost of repair work",
        MONEY_RATE,
        "What the shop charges for its time.",
        when=("repair_limit_on", "time"),
        rare=True,
        group=_REPAIR,
    )
    mean_repair_cost: float = parameter(
        "Mean repair cost",
        MONEY,
        "Average over all failed units, if all were repaired.",
        positive=True,
        when=("repair_limit_on", "cost"),
        rare=True,
        group=_REPAIR,
        records=FromRecords(pattern="repair_distribution", shape="repair_shape"),
        fact=facts.REPAIR_COST,
        rules=(rules.REPAIR_FROM_PRICE,),
    )
    repair_distribution: str = parameter(
        "Pattern of estimates",
        None,
        "How the estimate varies from one failure to the next.",
        choices=FAMILIES,
        when=_REPAIRING,
        rare=True,
        group=_REPAIR,
    )
    repair_shape: float = parameter(
        "Shape of estimates",
        NUMBER,
        "Gamma and Weibull: higher is more alike. Lognormal: sigma.",
        positive=True,
        when=("repair_distribution", *SHAPED),
        rare=True,
        group=_REPAIR,
    )
    cancel_cost: float = parameter(
        "Cancelling an order",
        MONEY,
        "Paid in place of the planned order, when the unit is repaired instead.",
        0.0,
        when=_REPAIRING,
        rare=True,
        group=_REPAIR,
    )
    current_order_at: float | None = todays(
        "Order at age",
        DURATION,
        'The age at which you order now: 0 for at installation, or "on failure".',
        endless="on failure",
    )

    def __post_init__(self) -> None:
        check_shape(self.life_distribution, self.life_shape, "life_shape")
        check_shape(self.repair_distribution, self.repair_shape, "repair_shape")
        if self.policy == "swap" and self.lead_time == 0 and self.order_cost == 0:
            reason = "Free, instant swaps would be made without end. Enter a cost above 0, or a lead time."
            raise InputError(reason, "order_cost")

    @property
    def rush_wait(self) -> float:
        return self.lead_time if self.rush_lead_time is None else self.rush_lead_time

    @property
    def may_repair(self) -> bool:
        return self.repair_limit_on != "none"
