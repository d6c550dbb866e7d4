"""The inputs."""

from dataclasses import dataclass

from core.basics.quantities import DURATION, MONEY, MONEY_RATE, NUMBER
from core.maths.lifetimes import FAMILIES, SHAPED, check_shape
from core.modelling import facts, rules
from core.modelling.parameters import FromRecords, parameter, todays


@dataclass(frozen=True, kw_only=True)
class Case:
    mean_life: float = parameter(
        "Mean life",
        DURATION,
        "Average running time to failure, new or repaired.",
        positive=True,
        symbol="1/λ",
        group="The unit",
        synonyms=("life",),
        records=FromRecords(),
        fact=facts.MEAN_LIFE,
        rules=(rules.LIFE_FROM_MTBF,),
    )
    shortage_cost: float = parameter(
        "Cost while down",
        MONEY_RATE,
        "What it costs while this one unit is down.",
        symbol="k1",
        group="The unit",
        synonyms=("downtime cost",),
    )
    limit_on: str = parameter(
        "Decide by",
        None,
        "The estimate that the shop gives for a failed unit.",
        choices={"time": "Repair time", "cost": "Repair cost"},
        group="If it is repaired",
    )
    mean_repair_time: float = parameter(
        "Mean repair time",
        DURATION,
        "Average over all failed units, if all were repaired.",
        positive=True,
        symbol="1/μ",
        group="If it is repaired",
        synonyms=("mttr", "repair time"),
        records=FromRecords(pattern="repair_distribution", shape="repair_shape", pattern_when=("limit_on", "time")),
        rules=(rules.TIME_FROM_TURNAROUND,),
    )
    repair_cost_rate: float = parameter(
        "Cost of repair work",
        MONEY_RATE,
        "What the shop charges for its time.",
        symbol="k0",
        when=("limit_on", "time"),
        group="If it is repaired",
        synonyms=("labour rate", "labor rate"),
    )
    mean_repair_cost: float = parameter(
        "Mean repair cost",
        MONEY,
        "Average over all failed units, if all were repaired.",
        positive=True,
        when=("limit_on", "cost"),
        group="If it is repaired",
        synonyms=("repair cost",),
        records=FromRecords(pattern="repair_distribution", shape="repair_shape"),
        fact=facts.REPAIR_COST,
        rules=(rules.REPAIR_FROM_PRICE,),
    )
    repair_distribution: str = parameter(
        "Pattern of estimates",
        None,
        "How the estimate varies from one failure to the next.",
        choices=FAMILIES,
        symbol="G, H",
        group="If it is repaired",
        synonyms=("distribution",),
    )
    repair_shape: float = parameter(
        "Shape of estimates",
        NUMBER,
        "Gamma and Weibull: higher is more alike. Lognormal: sigma.",
        positive=True,
        when=("repair_distribution", *SHAPED),
        group="If it is repaired",
        synonyms=("shape",),
    )
    replacement_cost: float = parameter(
        "Cost of a new unit",
        MONEY,
        "Its price and the cost of ordering it.",
        symbol="c1",
        group="If it is scrapped",
        synonyms=("unit price", "unit cost", "price"),
        fact=facts.PRICE,
    )
    lead_time: float = parameter(
        "Lead time",
        DURATION,
        "From the order to delivery of the new unit.",
        symbol="L",
        group="If it is scrapped",
        synonyms=("delivery time", "procurement lead time", "plt"),
        fact=facts.PURCHASE_LEAD_TIME,
    )
    current_time_limit: float | None = todays(
        "Limit on repair time",
        DURATION,
        'The limit in use now: 0 to scrap all, or "always repair".',
        endless="always repair",
        when=("limit_on", "time"),
    )
    current_cost_limit: float | None = todays(
        "Limit on repair cost",
        MONEY,
        'The limit in use now: 0 to scrap all, or "always repair".',
        endless="always repair",
        when=("limit_on", "cost"),
    )

    def __post_init__(self) -> None:
        check_shape(self.repair_distribution, self.repair_shape, "repair_shape")
