"""What all rows of a data set share: its values for all items, its what-if, and the ways an input can be found."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Any

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.cases.faults import Fault, Faulty
from core.cases.joining import Joined
from core.cases.trees import PARENT
from core.data.meanings import input_for, inputs_of
from core.data.what_ifs import Change, RowKey, Step, read_step
from core.modelling import facts
from core.modelling.abilities import ImpliesCells
from core.modelling.parameters import Parameter
from core.modelling.rules import SITE_SHARE

_MOST_REMEMBERED = 2000


class Origin(Enum):
    """Where an input came from, if not from its cell or by a rule."""

    FOR_ALL = "entered for all items"
    DEFAULT = "not given"
    SUM = "the sum over the bases"
    MEAN = "the mean over the bases"
    NOT_NEEDED = "not needed"
    IDLE_HUB = "none at a hub that has no systems"
    AS_AT_BASES = "the same at a hub as at the bases (for a hub that only stores, give it 0 in Sites)"
    CONSUMABLE = "none for a consumable"
    ASSEMBLY = "for a part, its share of its assembly's repairs"

    __hash__ = object.__hash__  # Enum's own is slow, and one is taken for every input of every row


class Context:
    def __init__(self, joined: Joined, outranking: frozenset[str], changes: Sequence[Change]) -> None:
        """Values named in `outranking` are not worked out by any rule."""
        self.joined, self.model, self.outranking = joined, joined.model, outranking
        self.inputs, data = inputs_of(self.model), joined.data
        self.plans_trees = PARENT in self.model.parameters
        self.values = {name: text for name, each in self.inputs.items() if (text := data.value(self.model, each))}
        self.needs = {
            rule: [key if key in (*self.inputs, SITE_SHARE) else self._named(key) for key in rule.needs]
            for each in self.inputs.values()
            for rule in each.rules
        }
        # By input: the rows that each change of a what-if is for, and what it does.
        self.steps: dict[str, list[tuple[frozenset[RowKey], Step]]] = {}
        for change in changes:
            rows = frozenset((tidy(item), tidy(site)) for item, site in change.rows)
            self.steps.setdefault(change.name, []).append(
                (rows, read_step(self.inputs[change.name], change.text, data.time_unit, "."))
            )
        # The items for which a change stopped at a limit, by input and limit.
        self.held_back: dict[tuple[str, float], set[int]] = {}
        self._read: dict[str, Any] = {}
        self._implied: dict[tuple[str, ...], Mapping[str, str]] = {}
        # By input: the rules that some row might use.
        self.rules = {
            name: [rule for rule in each.rules if name not in outranking and self._may_be_given(self.needs[rule][0])]
            for name, each in self.inputs.items()
        }
        self.placed = {name for name, each in self.inputs.items() if self._depends_on_place(each)}
        # Where a row has a cell for one of these, that cell is all there is to it.
        doubted = {name for name, each in self.inputs.items() if each.fact in (facts.SHIP_TIME, facts.OPERATING_HOURS)}
        self.as_typed = self.inputs.keys() - self.placed - self.steps.keys() - doubted - {PARENT}
        # By input: the values at which a row is read in another way.
        self.turning_values: dict[str, set[float]] = {"condemned_share": {1}, "base_repair_fraction": {0}}
        for each in self.inputs.values():
            gate = (each.only_with, 0) if each.only_with else None
            for name, value in filter(None, (each.unless, each.or_unless, gate)):
                self.turning_values.setdefault(name, set()).add(value)

    def _may_be_given(self, name: str) -> bool:
        declared = self.inputs[name]
        if name in self.joined.given or name in self.values or declared.fact is facts.DEMAND:  # a part's is worked out
            return True
        return any(self._may_be_given(self.needs[rule][0]) for rule in declared.rules)

    def _depends_on_place(self, declared: Parameter) -> bool:
        """Whether a row's place among sites and assemblies can overrule its cell."""
        trees, fact = self.joined.trees, declared.fact
        if fact is facts.DEMAND:
            return trees.has_parts or bool(trees.hubs)
        if not (fact and self.plans_trees):
            return False
        if fact is facts.REPAIRED_AT_BASE:
            return "condemned_share" in (*self.joined.given, *self.values, *self.steps)
        if fact is facts.SYSTEMS:
            return bool(trees.hubs)
        return bool(declared.only_with) or fact in (facts.PARENT, facts.SUPPLIER)

    def implied(self, site: str, filled: tuple[str, ...]) -> Mapping[str, str]:
        """The texts that follow, at this site, from cells being filled for these inputs."""
        if not isinstance(self.model, ImpliesCells):
            return {}
        if (texts := self._implied.get(key := (site, *filled))) is None:
            if len(self._implied) > _MOST_REMEMBERED:
                self._implied.clear()
            texts = self._implied[key] = self.model.implied(
                {**dict.fromkeys((*self.values, *filled), ""), "base": site}
            )
        return texts

    def _named(self, key: str) -> str:
        declared = input_for(self.model, key)
        assert declared
        return declared.name

    def for_all(self, declared: Parameter) -> Any:
        name, data = declared.name, self.joined.data
        if name not in self._read:
            try:
                self._read[name] = declared.read(self.values[name], data.time_unit, data.decimal)
            except InputError as error:
                raise Faulty([Fault(error.reason, name)]) from None
        return self._read[name]
