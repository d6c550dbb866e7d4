"""What every model must offer. One tab class and one set of commands serve any model that does."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from core.basics.errors import InputError
from core.basics.progress import Progress, step
from core.basics.report import Cell, Report, Style
from core.basics.units import Units
from core.modelling.example import Example
from core.modelling.parameters import Level, Parameter, parameters_of
from core.modelling.performance import Performance, Words
from core.modelling.rules import SITE_SHARE, SOURCES

CaseT = TypeVar("CaseT")
SolutionT = TypeVar("SolutionT")


@dataclass(frozen=True)
class Output:
    name: str
    label: str
    style: Style = "number"
    totalled: bool = False
    infinite: str = "no limit"
    optional: bool = False  # the column is left out when no row fills it


@dataclass(frozen=True)
class Answer:
    """One row of output."""

    advice: str
    values: Mapping[str, Cell]
    warnings: tuple[str, ...] = ()
    note: str = ""  # worth saying, but no reason for doubt
    source: int | None = 0  # the input row that it answers; None for a row that the model adds
    # Of the whole list. Each is said once, however many answers have it.
    list_warnings: tuple[str, ...] = ()

    def joined(self, more: "Answer") -> "Answer":
        note = f"{self.note} {more.note}".strip()
        warnings, of_list = self.warnings + more.warnings, self.list_warnings + more.list_warnings
        return Answer(self.advice, {**self.values, **more.values}, warnings, note, self.source, of_list)


class Model(ABC, Generic[CaseT, SolutionT]):
    """A case is one input row, and a problem is the cases that are solved together.

    What a model may offer beyond this is in `abilities`.
    """

    name: str
    title: str
    question: str
    case_type: type[CaseT]
    outputs: tuple[Output, ...]
    decisions: tuple[str, ...]  # the outputs that say what to do
    words: Words
    opening: Example  # lifelike; its tab opens on it
    examples: tuple[Example, ...]  # with known figures; the first is also the template
    time_unit = "year"
    has_time_unit = True  # False where time goes in cycles or periods
    level = Level.ROW  # how many rows make one problem

    @abstractmethod
    def solve(self, cases: Sequence[CaseT], progress: Progress) -> SolutionT: ...

    @abstractmethod
    def answers(self, solution: SolutionT, units: Units) -> Sequence[Answer]: ...

    @abstractmethod
    def describe(self, solution: SolutionT, units: Units, progress: Progress) -> Report:
        """Figures, plots and tables. An empty advice is filled from the answers."""

    @abstractmethod
    def performances(self, solution: SolutionT) -> Sequence[Performance]:
        """Of the advice, for each answer."""

    def solve_many(self, problems: Sequence[Sequence[CaseT]], progress: Progress) -> Sequence[SolutionT | InputError]:
        """Override where array code across rows is faster."""
        solutions: list[SolutionT | InputError] = []
        for index, cases in enumerate(problems):
            try:
                solutions.append(self.solve(cases, step(progress, index, len(problems))))
            except InputError as error:
                solutions.append(error)
        return solutions

    @property
    def parameters(self) -> dict[str, Parameter]:
        return parameters_of(self.case_type)  # type: ignore[arg-type]

    @cached_property
    def inputs(self) -> dict[str, Parameter]:
        """The parameters, then whatever else their rules read."""
        inputs = list(self.parameters.values())
        for declared in inputs:  # which grows as it goes, since a source may have rules too
            keys = [key for rule in declared.rules for key in rule.needs if key != SITE_SHARE]
            for key in keys + ["systems"] * ("operating_hours" in keys):  # they weigh the mean of the bases' hours
                if not any(key in (each.name, each.fact and each.fact.key) for each in inputs):
                    inputs.append(SOURCES[key])
        return {each.name: each for each in inputs}

    @property
    def is_by_site(self) -> bool:
        return self.level > Level.ROW


AnyModel = Model[Any, Any]
