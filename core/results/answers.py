"""A solution's answers, with the comparison to today's practice where that is given."""

from collections.abc import Sequence
from typing import Any

from core.basics.errors import InputError
from core.basics.units import Units
from core.modelling.abilities import ComparedWithToday
from core.modelling.model import Answer, AnyModel
from core.modelling.performance import Performance


def _saving(today: Performance, advised: Performance) -> Answer:
    values = {"current_cost": today.cost, "current_service": today.service, "saving": today.cost - advised.cost}
    return Answer("", values)


def full_answers(model: AnyModel, solution: Any, units: Units) -> Sequence[Answer]:
    answers = model.answers(solution, units)
    try:
        todays = model.todays(solution) if isinstance(model, ComparedWithToday) else ()
    except InputError as error:
        return [answer.joined(Answer("", {}, (error.reason,))) for answer in answers]
    if not any(todays):
        return answers
    return [
        answer.joined(_saving(today, advised)) if today else answer
        for answer, today, advised in zip(answers, todays, model.performances(solution), strict=True)
    ]
