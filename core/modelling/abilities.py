"""What a model may offer beyond solving. A view or a command serves the models that have its ability."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.report import Report
from core.basics.units import Units
from core.modelling.example import Texts
from core.modelling.fleet_scenario import FleetScenario
from core.modelling.model import Answer, AnyModel, CaseT, Model, SolutionT
from core.modelling.parameters import Level, Parameter
from core.modelling.performance import Performance, Scenario, Words


class Simulated(Model[CaseT, SolutionT]):
    @abstractmethod
    def scenarios(self, solution: SolutionT, printed: Sequence[Answer]) -> Sequence[Scenario]:
        """The advice under the model's own assumptions, then under any that are broken.

        The rule that is played, and the figures that it is held to, come from `printed`: what the user is told.
        From the solution come only the inputs.
        """


class SimulatedAsFleet(Model[CaseT, SolutionT]):
    """Its cases have `systems`, a `budget` and a `target_availability`."""

    @abstractmethod
    def fleet_scenario(self, solution: SolutionT, printed: Sequence[Answer]) -> FleetScenario:
        """As `Simulated.scenarios`, with systems that wait for parts. Raises InputError if there are none."""


class ComparedWithToday(Model[CaseT, SolutionT]):
    @abstractmethod
    def todays(self, solution: SolutionT) -> Sequence[Performance | None]:
        """Of the policy in use, for each answer that has one."""

    def against_today(self, solution: SolutionT, units: Units, progress: Progress) -> Report | None:
        """Override where setting the two costs side by side would mislead."""
        return None


class Swept(Model[CaseT, SolutionT]):
    guessed_input: str  # the one that officers know least, which the sensitivity view opens on

    @abstractmethod
    def decision(self, solution: SolutionT) -> float: ...

    @abstractmethod
    def advice_under(self, solution: SolutionT, cases: Sequence[CaseT]) -> Sequence[Performance]:
        """The objective that a solution's advice reaches when the inputs are other than it was made for."""

    def all_advice_under(
        self, solutions: Sequence[SolutionT], problems: Sequence[Sequence[CaseT]]
    ) -> Sequence[Performance]:
        """Override where the problems share a limit."""
        return [each for pair in zip(solutions, problems, strict=True) for each in self.advice_under(*pair)]

    def objective(self, solution: SolutionT) -> Sequence[Performance]:
        """What the solver makes least, where that is not the cost of `performances`."""
        return self.performances(solution)

    def objective_words(self, solution: SolutionT) -> Words:
        return self.words

    def spend_to_hold(self, solution: SolutionT, changed: SolutionT, progress: Progress) -> float | None:
        """Where both plans have one budget: what it would take, after the change, to serve as well as before."""
        return None


class SharesBudget(Model[CaseT, SolutionT]):
    @abstractmethod
    def is_joint(self, settings: Texts) -> bool:
        """Whether, with these list-wide settings, the items depend on each other."""

    @abstractmethod
    def unfit(self, items: Sequence[Sequence[CaseT]], progress: Progress) -> Mapping[int, InputError]:
        """By place, the items that must be left out so that the others can be planned. Each is given as its cases."""

    @abstractmethod
    def headline(self, solutions: Sequence[SolutionT], units: Units) -> str: ...


class SolvesAgain(Model[CaseT, SolutionT]):
    aims: tuple[str, ...]  # settings that it takes from the first case alone, so that the others may have older ones

    @abstractmethod
    def solve_again(self, cases: Sequence[CaseT], earlier: SolutionT, progress: Progress) -> SolutionT:
        """What `solve` gives, sooner for knowing the solution of much the same cases."""


class ImpliesCells(Model[CaseT, SolutionT]):
    @abstractmethod
    def implied(self, texts: Texts) -> Mapping[str, str]:
        """Cells left empty whose text follows from which others are filled. Of `texts`, only the base's is given.

        A setting for the whole list may follow only from other such settings.
        """


def other_aims(model: AnyModel, declared: Parameter) -> list[Parameter]:
    """Those that would do in its place: a target for a budget, and a budget for a target."""
    if declared.level != Level.LIST or not isinstance(model, ImpliesCells):
        return []
    return [
        each
        for each in model.parameters.values()
        if declared.name in model.implied({each.name: ""}) or each.name in model.implied({declared.name: ""})
    ]


def missing_words(model: AnyModel, missing: Sequence[Parameter]) -> str:
    return ", ".join(" or ".join(aim.label for aim in (each, *other_aims(model, each))) for each in missing)


class RanksImprovements(Model[CaseT, SolutionT]):
    @abstractmethod
    def improvements(self, solution: SolutionT, units: Units, progress: Progress) -> Report:
        """The items that it is most worth making better."""
