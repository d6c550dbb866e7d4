"""What a model must offer. One tab class and one set of commands serve any model that does."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from core.basics.errors import InputError
from core.basics.numbers import exact_text
from core.basics.progress import Progress, step
from core.basics.report import Cell, Report, Style
from core.basics.units import Units
from core.modelling.parameters import Level, Parameter, parameters_of
from core.modelling.performance import Performance, Scenario, Words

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

    def joined(self, more: "Answer") -> "Answer":
        note = f"{self.note} {more.note}".strip()
        return Answer(self.advice, {**self.values, **more.values}, self.warnings + more.warnings, note, self.source)


@dataclass(frozen=True)
class Example:
    title: str
    rows: tuple[Mapping[str, str], ...]
    known: Mapping[str, str] = field(default_factory=dict)  # first row's figures, to the digits given


class Model(ABC, Generic[CaseT, SolutionT]):
    """A case is one input row. `level` says how many rows are solved together."""

    name: str
    title: str
    question: str
    case_type: type[CaseT]
    outputs: tuple[Output, ...]
    examples: tuple[Example, ...]
    words: Words
    guessed_input: str  # the one that officers know least, which the sensitivity view opens on
    time_unit = "year"
    has_time_unit = True  # False where time goes in cycles or periods
    level = Level.ROW

    @property
    def parameters(self) -> dict[str, Parameter]:
        return parameters_of(self.case_type)  # type: ignore[arg-type]

    @property
    def all_outputs(self) -> tuple[Output, ...]:
        return (
            *self.outputs,
            Output("current_cost", f"{self.words.cost}, today", "money", totalled=True, optional=True),
            Output("current_service", f"{self.words.service}, today", "share", optional=True),
            Output("saving", "Saving", "money", totalled=True, optional=True),
            Output("saving_rank", "Rank by saving", optional=True),
        )

    def full_answers(self, solution: SolutionT, units: Units) -> Sequence[Answer]:
        """The answers, with the comparison to today's practice where that is given."""
        answers = self.answers(solution, units)
        try:
            todays = self.todays(solution)
        except InputError as error:
            return [answer.joined(Answer("", {}, (error.reason,))) for answer in answers]
        if not any(todays):
            return answers
        return [
            answer.joined(
                Answer(
                    "",
                    {"current_cost": today.cost, "current_service": today.service, "saving": today.cost - advised.cost},
                )
            )
            if today
            else answer
            for answer, today, advised in zip(answers, todays, self.performances(solution), strict=True)
        ]

    def implied(self, texts: Mapping[str, str]) -> Mapping[str, str]:
        """Cells left empty whose value follows from the cells that are filled."""
        return {}

    def is_joint(self, texts: Mapping[str, str]) -> bool:
        """Whether, with these list-wide settings, the items of a list depend on each other."""
        return self.level == Level.LIST

    def check_item(self, cases: Sequence[CaseT]) -> None:
        """Raise InputError for an item that must be left out of a joint list."""
        return

    def headline(self, solutions: Sequence[SolutionT], units: Units) -> str:
        """The answer for a whole joint list."""
        return ""

    @abstractmethod
    def solve(self, cases: Sequence[CaseT], progress: Progress) -> SolutionT: ...

    def solve_many(self, problems: Sequence[Sequence[CaseT]], progress: Progress) -> Sequence[SolutionT | InputError]:
        """Override where array code across rows is faster."""
        solutions: list[SolutionT | InputError] = []
        for index, cases in enumerate(problems):
            try:
                solutions.append(self.solve(cases, step(progress, index, len(problems))))
            except InputError as error:
                solutions.append(error)
        return solutions

    @abstractmethod
    def answers(self, solution: SolutionT, units: Units) -> Sequence[Answer]: ...

    @abstractmethod
    def describe(self, solution: SolutionT, units: Units, progress: Progress) -> Report:
        """Figures, plots and tables. An empty advice is filled from the answers."""

    @abstractmethod
    def performances(self, solution: SolutionT) -> Sequence[Performance]:
        """Of the advice, for each answer."""

    @abstractmethod
    def todays(self, solution: SolutionT) -> Sequence[Performance | None]:
        """Of the policy in use, for each answer that has one."""

    @abstractmethod
    def scenarios(self, solution: SolutionT) -> Sequence[Scenario]:
        """The advice under the model's own assumptions, then under any that the user breaks."""

    @abstractmethod
    def decision(self, solution: SolutionT) -> float: ...

    @abstractmethod
    def advice_under(self, solution: SolutionT, cases: Sequence[CaseT]) -> Sequence[Performance]:
        """The objective that a solution's advice reaches when the inputs are other than it was made for."""

    def objective(self, solution: SolutionT) -> Sequence[Performance]:
        """What the solver makes least, where that is not the cost of `performances`."""
        return self.performances(solution)

    def objective_words(self, solution: SolutionT) -> Words:
        return self.words


AnyModel = Model[Any, Any]


def example(title: str, known: Mapping[str, str] | None = None, /, **texts: object) -> Example:
    return Example(
        title,
        ({name: exact_text(text) if isinstance(text, float) else str(text) for name, text in texts.items()},),
        known or {},
    )
