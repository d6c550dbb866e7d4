"""The columns of `simulate --fleet`."""

from typing import Any

from core.basics.progress import Progress
from core.basics.report import Cell
from core.checks.fleet.report import check_fleet, scenario_of
from core.modelling.abilities import SimulatedAsFleet
from core.modelling.fleet_scenario import World
from core.modelling.model import Answer, Output

_WORLDS = {
    World.FORMULA: "as the formula assumes",
    World.STOP: "grounded stop flying",
    World.SWAP: "parts also swapped",
}
_ENDS = {"": "", "_low": ", low", "_high": ", high"}

OUTPUTS = (
    Output("simulated_fleet_verdict", "Whole fleet: verdict"),
    *(
        Output(f"simulated_{scope}_{world.value}{end}", f"{scope.title()} availability, {words}{said}", "share")
        for scope in ("fleet", "site")
        for world, words in _WORLDS.items()
        for end, said in _ENDS.items()
    ),
    *(
        Output(f"simulated_grounded_{world.value}", f"Systems waiting for the item, {words}")
        for world, words in _WORLDS.items()
    ),
)


def fleet_answers(model: SimulatedAsFleet[Any, Any], solution: Any, seed: int, progress: Progress) -> list[Answer]:
    """Raises InputError for a fleet that can't be played."""
    scenario = scenario_of(model, solution)
    check = check_fleet(scenario, seed, progress)

    def availabilities(scope: str, site: int | None) -> dict[str, Cell]:
        cells: dict[str, Cell] = {}
        for world, played in check.worlds.items():
            found = played.availability(site)
            names = (f"simulated_{scope}_{world.value}{end}" for end in _ENDS)
            cells.update(zip(names, (found.mean, found.low, min(1, found.high)), strict=True))
        return cells

    verdict = "unexplained" if check.verdict.is_miss else "too rough" if check.verdict.is_rough else "explained"
    of_fleet = {"simulated_fleet_verdict": verdict, **availabilities("fleet", None)}
    of_sites = [availabilities("site", site) for site in range(len(scenario.sites))]
    warnings = (*[check.verdict_words()] * (verdict != "explained"), *check.warnings())
    answers = []
    for item, site in scenario.places:
        values = of_fleet | ({} if site is None else of_sites[site])
        for world, played in check.worlds.items() if item is not None else ():
            values[f"simulated_grounded_{world.value}"] = float(played.grounded[item])
        answers.append(Answer("", values, list_warnings=warnings))
    return answers
