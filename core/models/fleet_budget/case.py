"""The inputs: one case for each item and base, and perhaps one for the item's depot."""

from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.quantities import COUNT, DURATION, MONEY, NUMBER, RATE, SHARE
from core.basics.units import whole
from core.maths.queues import MOST_CHANNELS
from core.modelling import facts, rules
from core.modelling.parameters import ITEM, FromRecords, Level, Role, parameter, todays

METHODS = {"vari-metric": "VARI-METRIC", "metric": "METRIC", "exact": "Exact"}
# Read these from the first case alone: after an edit, the others may still have the old ones.
AIMS = ("budget", "target_availability")
MOST_STOCK = 100_000


@dataclass(frozen=True, kw_only=True)
class Case:
    item: str = parameter(ITEM.label, None, ITEM.help, "", synonyms=ITEM.synonyms, fact=facts.ITEM)
    base: str = parameter(
        "Base",
        None,
        'The name of the base. A row named "depot" gives only the depot\'s stock and limits.',
        "",
        synonyms=("site", "location"),
        fact=facts.SITE,
    )
    demand_rate: float = parameter(
        "Demand",
        RATE,
        "Removals of this item at this base.",
        synonyms=("failure rate", "failures", "removals", "mean demand"),
        records=FromRecords(is_demand=True, lumpiness="variance_to_mean"),
        fact=facts.DEMAND,
        rules=rules.SITE_DEMAND,
    )
    unit_cost: float = parameter(
        "Unit price",
        MONEY,
        "What one more spare costs.",
        level=Level.ITEM,
        synonyms=("price", "cost"),
        fact=facts.PRICE,
    )
    base_repair_fraction: float = parameter(
        "Repaired at base",
        SHARE,
        "The share of removals that the base repairs itself. At a hub: of the units that reach it.",
        0.0,
        fact=facts.REPAIRED_AT_BASE,
        rules=(rules.REPAIRED_FROM_NRTS,),
        assumed="nothing is repaired at the bases",
    )
    base_repair_time: float = parameter(
        "Base repair",
        DURATION,
        "The mean time of a repair at the base, without queueing.",
        fact=facts.BASE_REPAIR_TIME,
        unless=("base_repair_fraction", 0),
    )
    ship_time: float = parameter(
        "Time from depot",
        DURATION,
        "From asking the depot, or the hub that supplies this site, to delivery, when it has stock.",
        synonyms=("ost", "transit time", "shipping time"),
        fact=facts.SHIP_TIME,
        unless=("base_repair_fraction", 1),
    )
    depot_repair_time: float = parameter(
        "Depot repair",
        DURATION,
        "The mean time from removal until the depot has the unit ready, without queueing.",
        level=Level.ITEM,
        fact=facts.DEPOT_REPAIR_TIME,
        unless=("base_repair_fraction", 1),
        or_unless=("condemned_share", 1),
    )
    systems: int | None = parameter(
        "Systems",
        COUNT,
        "The aircraft, ships or vehicles at this base.",
        None,
        low=1,
        high=10**6,
        if_empty="count backorders only",
        synonyms=("aircraft", "fleet size"),
        fact=facts.SYSTEMS,
    )
    on_hand: int = parameter(
        "Owned now",
        COUNT,
        "Spares that you have, and that cost nothing. A site's own stay there; the plan places those of no site.",
        0,
        high=MOST_STOCK,
        synonyms=("stock on hand",),
        fact=facts.OWNED,
    )
    owned_in_all: int | None = parameter(
        "Owned in all",
        COUNT,
        "All the spares of this item that are owned. Those with no site are placed at no cost.",
        None,
        high=MOST_STOCK,
        if_empty="as at the sites",
        level=Level.ITEM,
        rare=True,
    )
    quantity_per_system: int = parameter(
        "Fitted per system",
        COUNT,
        "How many of this item one system needs.",
        1,
        low=1,
        high=10_000,
        level=Level.ITEM,
        rare=True,
        synonyms=("qpa",),
        fact=facts.FITTED,
    )
    min_stock: int = parameter(
        "Least stock",
        COUNT,
        "This site must have at least this many.",
        0,
        high=MOST_STOCK,
        rare=True,
        role=Role.SETTING,
    )
    max_stock: int | None = parameter(
        "Most stock",
        COUNT,
        "Nothing is bought for this site beyond this many.",
        None,
        if_empty="no limit",
        rare=True,
        role=Role.SETTING,
    )
    variance_to_mean: float = parameter(
        "Lumpiness",
        NUMBER,
        "Variance of demand over its mean: 1 for single random demands, more for bunches.",
        1.0,
        high=2000,
        level=Level.ITEM,
        rare=True,
        synonyms=("vmr", "vtmr"),
        fact=facts.LUMPINESS,
    )
    base_channels: int | None = parameter(
        "Base channels",
        COUNT,
        "How many of this item the base can work on at once.",
        None,
        low=1,
        high=MOST_CHANNELS,
        if_empty="no limit",
        rare=True,
    )
    depot_channels: int | None = parameter(
        "Depot channels",
        COUNT,
        "How many of this item the depot can work on at once.",
        None,
        low=1,
        high=MOST_CHANNELS,
        if_empty="no limit",
        level=Level.ITEM,
        rare=True,
    )
    condemned_share: float = parameter(
        "Share condemned",
        SHARE,
        "The share of the units that reach the depot which can't be repaired, and are bought anew. 100%: a consumable.",
        0.0,
        level=Level.ITEM,
        rare=True,
        fact=facts.CONDEMNED,
        topic="Condemned units and consumables",
    )
    buy_lead_time: float = parameter(
        "Purchase lead time",
        DURATION,
        "From ordering a condemned unit's replacement until the depot has it.",
        0.0,
        if_empty="asked for where units are condemned",
        level=Level.ITEM,
        rare=True,
        fact=facts.PURCHASE_LEAD_TIME,
        unless=("condemned_share", 0),
        only_with="condemned_share",
        then_required=True,
        topic="Condemned units and consumables",
    )
    order_quantity: int = parameter(
        "Order quantity",
        COUNT,
        "Replacements are ordered when this many have been condemned.",
        1,
        low=1,
        high=10_000,
        level=Level.ITEM,
        rare=True,
        fact=facts.ORDER_QUANTITY,
        only_with="condemned_share",
        topic="Condemned units and consumables",
    )
    supplied_by: str = parameter(
        "Supplied by",
        None,
        "The hub that resupplies this site. A hub is listed as a site too, and needs no systems or demand of its own.",
        "",
        if_empty="the depot",
        rare=True,
        fact=facts.SUPPLIER,
        topic="Hubs",
    )
    parent: str = parameter(
        "Part of",
        None,
        "The assembly that this item is used to repair. Such a part needs the share of its repairs, and no demand.",
        "",
        if_empty="fitted to the system",
        level=Level.ITEM,
        rare=True,
        fact=facts.PARENT,
        topic="Sub-assemblies",
    )
    share_of_parent_repairs: float | None = parameter(
        "Share of its repairs",
        SHARE,
        "The share of the assembly's repairs that need this part.",
        None,
        if_empty="it is no part of an assembly",
        level=Level.ITEM,
        rare=True,
        fact=facts.PARENT_SHARE,
        only_with="parent",
        then_required=True,
        topic="Sub-assemblies",
    )
    current_stock_level: int | None = todays(
        "Stock today", COUNT, "The stock level that this site is set at now.", high=MOST_STOCK
    )
    today_is_owned: str = parameter(
        "Stock today is owned",
        None,
        "Yes: each site has its stock of today, and the budget adds to it. No: it is only a level to compare with.",
        "unsaid",
        choices={"unsaid": "Not said", "yes": "Yes", "no": "No"},
        level=Level.LIST,
        rare=True,
        role=Role.SETTING,
    )
    budget: float = parameter(
        "Budget",
        MONEY,
        "The most to spend on new spares. It may be empty if there is a target.",
        endless="no limit",
        level=Level.LIST,
        group="The aim",
    )
    target_availability: float | None = parameter(
        "Target availability",
        SHARE,
        "Spend only what it takes to have this share of systems not waiting for a part.",
        None,
        positive=True,
        high=0.99999,
        if_empty="none",
        level=Level.LIST,
        group="The aim",
    )
    move_stock: str = parameter(
        "Move owned spares",
        None,
        "Yes: owned spares may go to any site, and only the rest is bought.",
        "no",
        choices={"no": "No", "yes": "Yes"},
        level=Level.LIST,
        group="The aim",
        unfolded_by=("on_hand", "current_stock_level"),
        role=Role.SETTING,
    )
    method: str = parameter(
        "Method",
        None,
        "VARI-METRIC suits most lists. Exact is slower. METRIC is older, and shows too few backorders.",
        "vari-metric",
        choices=METHODS,
        level=Level.LIST,
        rare=True,
    )

    def __post_init__(self) -> None:
        if self.max_stock is not None and self.max_stock < self.min_stock:
            raise InputError(f"Enter at least the least stock, {whole(self.min_stock)}.", "max_stock")
        if self.demand_rate and facts.is_depot(self.base):
            raise InputError(
                "The depot's row has no demand of its own. Leave it empty, or rename this base.", "demand_rate"
            )

    @property
    def owned(self) -> int:
        """At this site."""
        return max(self.on_hand, self.current_stock_level or 0) if self.today_is_owned == "yes" else self.on_hand

    @property
    def lumpiness(self) -> float:
        """Demand steadier than Poisson is planned for as Poisson, which errs on the safe side."""
        return max(1, self.variance_to_mean)
