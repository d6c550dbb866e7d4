"""The inputs."""

import operator
from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.quantities import COUNT, MONEY, SHARE
from core.basics.units import whole
from core.modelling.parameters import Role, Rule, parameter, todays

MOST_PERIODS = 10_000
_SURPLUS_FROM_PRICE = Rule("price × left-over penalty", ("unit_cost", "surplus_share"), operator.mul)


@dataclass(frozen=True, kw_only=True)
class Case:
    periods: int = parameter(
        "Periods between trucks",
        COUNT,
        "A period is the time from one component's induction to the next.",
        low=1,
        high=MOST_PERIODS,
        symbol="N",
        group="The line",
    )
    demand_probability: float = parameter(
        "Chance the part is needed",
        SHARE,
        "The share of components that need this part.",
        symbol="p",
        group="The line",
        synonyms=("replacement factor", "probability"),
    )
    processing_cost: float = parameter(
        "Placing a spare",
        MONEY,
        "Paperwork and handling to put one spare on site.",
        symbol="Cp",
        group="Costs of spares",
    )
    holding_cost: float = parameter(
        "Space for a spare",
        MONEY,
        "Room for one spare from one truck to the next.",
        symbol="Ch",
        group="Costs of spares",
    )
    surplus_cost: float = parameter(
        "A spare left over",
        MONEY,
        "The penalty for each spare still unused when the truck is due.",
        symbol="kC",
        group="Costs of spares",
        rules=(_SURPLUS_FROM_PRICE,),
    )
    set_aside_cost: float = parameter(
        "Setting a job aside",
        MONEY,
        "Paid once for each component that finds no spare.",
        symbol="S",
        group="Costs of running out",
    )
    delay_cost: float = parameter(
        "A job waiting",
        MONEY,
        "Paid for each period that a component waits for its part.",
        unit="{money} per period",
        symbol="Cd",
        group="Costs of running out",
    )
    delivery_cost: float = parameter(
        "A truck trip",
        MONEY,
        "The round trip, made only if a part is owed.",
        symbol="Ct",
        group="Costs of running out",
    )
    shortest_interval: int = parameter(
        "Fewest periods",
        COUNT,
        "The shortest truck interval that could be run.",
        1,
        low=1,
        high=MOST_PERIODS,
        group="Find the best truck interval",
        rare=True,
        role=Role.SETTING,
    )
    longest_interval: int | None = parameter(
        "Most periods",
        COUNT,
        "The longest truck interval that could be run.",
        None,
        low=1,
        high=MOST_PERIODS,
        if_empty="no search",
        group="Find the best truck interval",
        rare=True,
        role=Role.SETTING,
    )
    compare_delivery_rules: str = parameter(
        "Compare them",
        None,
        "Whether extra trips between the scheduled trucks would pay, called by a count of jobs or by a timer.",
        "no",
        choices={"no": "No", "yes": "Yes"},
        group="Other delivery rules",
        rare=True,
        role=Role.SETTING,
    )
    trip_time: int | None = parameter(
        "Trip time",
        COUNT,
        "The periods from calling an extra truck until its parts are at the line.",
        None,
        unit="periods",
        high=MOST_PERIODS,
        if_empty="it comes at once",
        when=("compare_delivery_rules", "yes"),
        group="Other delivery rules",
        rare=True,
        role=Role.SETTING,
    )
    current_spares: int | None = todays(
        "Spares kept now", COUNT, "How many you keep on site now.", high=10 * MOST_PERIODS
    )

    @property
    def needs(self) -> float:
        """The mean number between two trucks."""
        return self.periods * self.demand_probability

    def __post_init__(self) -> None:
        if self.longest_interval is not None and self.longest_interval < self.shortest_interval:
            raise InputError(f"Enter at least the fewest periods, {whole(self.shortest_interval)}.", "longest_interval")
