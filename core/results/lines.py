"""Lines of the table of results, by column: each is an answer, or an error, beside its row of input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress

import numpy as np

from core.basics.report import Cell
from core.maths.arrays import Array, picked
from core.modelling.answer_columns import AnswerColumns
from core.results.rows import Rows


@dataclass(frozen=True)
class Lines:
    rows: Sequence[Rows]  # end to end
    row_of: Array  # by line
    is_added: Array  # a line that the model adds, such as the depot's. Its row is that of the line before
    statuses: Sequence[str]
    messages: Sequence[str]  # without what concerns the whole list
    notes: Sequence[str]  # with which the messages end
    advice: Sequence[str]
    values: Mapping[str, Sequence[Cell]]
    list_warnings: Mapping[str, int]  # with the first line that has each


def error_lines(rows: Rows, messages: Sequence[str], sites: Sequence[str]) -> Lines:
    count = len(messages)
    unanswered = ["error"] * count, messages, [""] * count, [""] * count, {"base": sites}
    return Lines([rows], np.arange(count), np.zeros(count, dtype=bool), *unanswered, {})


def answer_lines(rows: Sequence[Rows], answers: AnswerColumns, caution: str = "") -> Lines:
    """The answers' sources are places among the rows. `caution` is for the whole list."""
    sources = np.array([-1 if source is None else source for source in answers.sources])
    is_added = sources < 0
    row_of = sources[np.maximum.accumulate(np.arange(len(sources)) * ~is_added)]
    doubts = picked([*chain.from_iterable(own.doubts for own in rows), ()], sources)
    statuses, messages = ["ok"] * len(sources), list(answers.notes)
    for line in {*compress(range(len(sources)), answers.warnings), *compress(range(len(sources)), doubts)}:
        if warnings := tuple(filter(None, (*answers.warnings[line], *doubts[line]))):
            statuses[line], messages[line] = "warning", " ".join((*warnings, messages[line])).strip()
    of_list: dict[str, int] = {}
    for texts in dict.fromkeys(answers.list_warnings):
        for text in filter(None, (*texts, caution)):
            of_list.setdefault(text, answers.list_warnings.index(texts))
    return Lines(rows, row_of, is_added, statuses, messages, answers.notes, answers.advice, answers.values, of_list)
