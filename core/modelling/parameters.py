"""A parameter is declared once, as a field of its model's case. All else derives from that."""

import dataclasses
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import cache
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import check_cell, quoted, read_number, tidy
from core.basics.quantities import Quantity, read_quantity
from core.basics.units import Units, as_typed, rounded, whole
from core.modelling import facts
from core.modelling.facts import Fact

LARGEST = 1e12
SMALLEST = 1e-12
REQUIRED: Any = dataclasses.MISSING


class Level(IntEnum):
    """How many rows share one value, or one solution."""

    ROW = 0
    ITEM = 1
    LIST = 2


class Role(Enum):
    INPUT = "input"
    SETTING = "setting"  # shapes the search or the tables; never swept
    TODAY = "today"  # the policy in use, for comparison
    STRESS = "stress"  # an assumption to break in the simulation


@dataclass(frozen=True)
class FromRecords:
    """A mean that can be estimated from records, and the parameters that the estimate fills beside it."""

    is_demand: bool = False
    pattern: str = ""
    shape: str = ""  # or, for demand, the standard deviation
    lumpiness: str = ""
    pattern_when: tuple[str, ...] = ()  # a choice, and the value under which the pattern describes this mean


@dataclass(frozen=True, eq=False)
class Rule:
    """How an input follows from others. It is tried only where the first of those is given."""

    words: str
    needs: tuple[str, ...]  # inputs of the model, or keys of facts
    work_out: Callable[..., float]


@dataclass(frozen=True, kw_only=True)
class Parameter:
    label: str
    help: str
    name: str = ""
    quantity: Quantity | None = None  # None: a choice, a tally or free text
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    is_tally: bool = False
    symbol: str = ""
    unit: str = ""  # in place of the quantity's own
    low: float = 0
    positive: bool = False
    high: float = LARGEST
    default: Any = None
    required: bool = False
    if_empty: str = ""  # what an empty optional field means, in words
    endless: str = ""  # words that stand for infinity, where that is allowed
    when: tuple[str, ...] = ()  # a choice, then those of its values under which this is used
    group: str = ""
    rare: bool = False  # folded away in the form
    level: Level = Level.ROW
    role: Role = Role.INPUT
    synonyms: tuple[str, ...] = ()
    records: FromRecords | None = None
    fact: Fact | None = None
    rules: tuple[Rule, ...] = ()
    is_source: bool = False  # no solver takes it; it feeds a rule, or names a row
    unless: tuple[str, float] | None = None  # it is not asked for while that other input has that value
    or_unless: tuple[str, float] | None = None
    only_with: str = ""  # its cells are not read while that other input is empty or 0
    then_required: bool = False  # but once that other is given, it must be too
    topic: str = ""  # for inputs that most lists do without: the heading under which they are offered
    unfolded_by: tuple[str, ...] = ()  # it is rare, unless the data has a column for one of these
    for_new: str = ""  # its text in templates and new data sets, where the default must stay as it was released
    assumed: str = ""  # its default in words, where that must never go unsaid

    def unit_text(self, units: Units) -> str:
        return units.fill(self.unit or (self.quantity.unit if self.quantity else ""))

    def heading(self, units: Units) -> str:
        unit = self.unit_text(units)
        return f"{self.label} ({unit})" if unit else self.label

    @property
    def decided_by(self) -> set[str]:
        """The inputs that say whether this one is used or asked for."""
        return {each[0] for each in (self.when, self.unless, self.or_unless, (self.only_with,)) if each and each[0]}

    def is_used(self, values: Mapping[str, Any]) -> bool:
        return not self.when or values.get(self.when[0]) in self.when[1:]

    def read(self, text: str, time_unit: str, decimal: str | None = ".", column_unit: str = "") -> Any:
        text = text.strip()
        if not text:
            if self.required:
                raise InputError(f"It is empty. Enter {self.allowed()}.", self.name)
            return self.default
        if self.endless and simplified(text) in ("inf", "never", simplified(self.endless)):
            return math.inf
        try:
            check_cell(text)
            if self.quantity:
                value = read_quantity(text, self.quantity, time_unit, decimal, column_unit)
                if not (self.quantity.is_share and value > 1):
                    return self.checked(value)
                hint = f" For a percentage, type {as_typed(value)}%."
                may_be_percent = value <= 100 and "%" not in text + column_unit
                if value <= self.high and "%" not in text + column_unit:
                    raise ValueError(f"{as_typed(value)} would be {rounded(100 * value, 6)}%.{hint}")
                if self.high == 1 and "%" in column_unit and "%" not in text:
                    raise ValueError(f"{as_typed(100 * value)}% is not allowed. Enter from 0% to 100%.")
                return self.checked(value, hint * may_be_percent)
            if self.choices:
                return self._choice(text)
            return _tally(text) if self.is_tally else text
        except ValueError as error:
            raise InputError(str(error), self.name) from None

    def checked(self, value: float, hint: str = "") -> float:
        assert self.quantity
        is_whole = self.quantity.is_whole
        if not self.low <= value <= self.high or (self.positive and value == 0) or (is_whole and value != round(value)):
            raise InputError(f"{as_typed(value, 10)} is not allowed. Enter {self.allowed()}.{hint}", self.name)
        if 0 < value < SMALLEST:
            raise InputError(f"{value:g} is too small. Enter at least {SMALLEST:g}.", self.name)
        return round(value) if is_whole else value

    def allows_all(self, values: Sequence[float]) -> bool:
        """Whether `checked` would give each of them back as it is."""
        assert self.quantity
        least = min(filter(None, values), default=SMALLEST)
        is_zero_refused = (self.positive or self.low > 0) and not all(values)
        is_within = max(self.low, SMALLEST) <= least and max(values) <= self.high and not math.isnan(sum(values))
        return is_within and not (is_zero_refused or self.quantity.is_whole)

    def allowed(self) -> str:
        if self.choices:
            return "one of " + ", ".join(self.choices)
        if not self.quantity:
            return "how often 0, 1, 2... units were demanded, such as 5 9 4 1" if self.is_tally else "a name"
        if self.quantity.is_share and self.high <= 1:
            start = "above 0 and up" if self.positive else "from 0"
            return f"a share {start} to {as_typed(self.high)} ({as_typed(100 * self.high)}%)"
        if self.quantity.is_share:
            return f"a percentage, such as 20%, up to {rounded(100 * self.high)}%"
        kind = "a whole number" if self.quantity.is_whole else "a number"
        start = "above 0, up" if self.positive else f"from {rounded(self.low)}"
        return f"{kind} {start} to {'a trillion' if self.high == LARGEST else rounded(self.high)}"

    def _choice(self, text: str) -> str:
        if text in self.choices:
            return text
        for name, label in self.choices.items():
            if simplified(text) in (simplified(name), simplified(label)):
                return name
        raise ValueError(f"{quoted(text)} is not known. Enter {self.allowed()}.")


def simplified(text: str) -> str:
    """Letters and digits alone, for matching names however they are written."""
    return re.sub(r"[\W_]+", "", tidy(text))


def _tally(text: str) -> tuple[float, ...]:
    """ "5 9 4" counts the cycles with 0, 1 and 2 demands; "0:5 2:4" names the demands."""
    most_demand = 5000
    tally: dict[int, float] = {}
    entries = [entry for entry in re.split(r"[\s;|]+|,(?=\s|$)", re.sub(r"\s*:\s*", ":", text)) if entry]
    if any("," in entry for entry in entries):
        raise ValueError("A comma has two readings here. Put spaces between the counts, such as 5 9 4 1.")
    for place, entry in enumerate(entries):
        demand, _, times = entry.rpartition(":")
        typed = read_number(times)
        if bool(demand) != (":" in text) or (demand and not re.fullmatch("[0-9]{1,6}", demand)):
            raise ValueError("Type counts such as 5 9 4, or pairs of demand and count such as 0:5 2:4.")
        if typed.rest or not 0 <= typed.value <= LARGEST:
            raise ValueError(f"{quoted(entry)} is not a count. Enter numbers of 0 or more.")
        size = int(demand) if demand else place
        tally[size] = tally.get(size, 0) + typed.value
    if not any(times for size, times in tally.items() if size) or max(tally) > most_demand:
        raise ValueError(f"Enter at least one cycle with demand, and no demand above {whole(most_demand)}.")
    return tuple(tally.get(size, 0.0) for size in range(max(tally) + 1))


def parameter(label: str, quantity: Quantity | None, help: str, default: Any = REQUIRED, **more: Any) -> Any:
    """Declare a field of a case. Without a default, the user must give it."""
    if quantity and quantity.is_share:
        more.setdefault("high", 1)
    required = default is REQUIRED
    if required and (more.get("when") or more.get("unless")):
        default = 0  # stands in while the field is not used
    declared = Parameter(
        label=label,
        quantity=quantity,
        help=help,
        required=required,
        default=None if default is REQUIRED else default,
        **more,
    )
    return dataclasses.field(default=default, metadata={"parameter": declared})


@cache
def parameters_of(case_type: Any) -> dict[str, Parameter]:
    return {
        field.name: dataclasses.replace(field.metadata["parameter"], name=field.name)
        for field in dataclasses.fields(case_type)
    }


def varied(case: Any, names: Iterable[str], values: Iterable[Any]) -> Any:
    """As `dataclasses.replace`, and many times as fast. Raises InputError."""
    fields = case.__dict__.copy()
    fields.update(zip(names, values, strict=False))
    copy = object.__new__(type(case))
    object.__setattr__(copy, "__dict__", fields)
    if hasattr(copy, "__post_init__"):
        copy.__post_init__()
    return copy


def with_values(cases: Sequence[Any], values: Mapping[str, Any]) -> list[Any]:
    return [varied(case, values, values.values()) for case in cases]


def todays(label: str, quantity: Quantity, help: str, **more: Any) -> Any:
    """Declare a part of the policy in use today."""
    return parameter(label, quantity, help, None, role=Role.TODAY, group="In use today", **more)


def stress(label: str, quantity: Quantity | None, help: str, default: Any, **more: Any) -> Any:
    """Declare an assumption that the simulation can break."""
    return parameter(label, quantity, help, default, role=Role.STRESS, group="Break an assumption", **more)


_ITEM_HEADINGS = (
    "nsn, niin, stock number, stock no, national stock number, part number, part no, part, pn, sku, item number, "
    "item no, item id, part id, material, material number"
)
ITEM = Parameter(
    name="item",
    label="Item",
    help="A name or stock number. It is kept as typed.",
    default="",
    synonyms=tuple(_ITEM_HEADINGS.split(", ")),
    fact=facts.ITEM,
)
