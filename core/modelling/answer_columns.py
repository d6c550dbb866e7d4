"""Many answers, held by column. A model whose one solution answers a long list gives them so, which is far quicker."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import overload

from core.basics.report import Cell
from core.modelling.model import Answer


@dataclass(frozen=True)
class AnswerColumns(Sequence[Answer]):
    """Each field has an entry for each answer: see `Answer`."""

    advice: Sequence[str]
    values: Mapping[str, Sequence[Cell]]  # an output that no answer has may be absent
    warnings: Sequence[tuple[str, ...]]
    notes: Sequence[str]
    sources: Sequence[int | None]
    list_warnings: Sequence[tuple[str, ...]]

    @classmethod
    def of(cls, answers: Sequence[Answer]) -> "AnswerColumns":
        if isinstance(answers, AnswerColumns):
            return answers
        names = dict.fromkeys(name for names in {tuple(each.values) for each in answers} for name in names)
        return cls(
            [each.advice for each in answers],
            {name: [each.values.get(name) for each in answers] for name in names},
            [each.warnings for each in answers],
            [each.note for each in answers],
            [each.source for each in answers],
            [each.list_warnings for each in answers],
        )

    def __len__(self) -> int:
        return len(self.sources)

    def _answer(self, row: int) -> Answer:
        values = {name: column[row] for name, column in self.values.items()}
        said = self.warnings[row], self.notes[row], self.sources[row], self.list_warnings[row]
        return Answer(self.advice[row], values, *said)

    @overload
    def __getitem__(self, place: int) -> Answer: ...

    @overload
    def __getitem__(self, place: slice) -> list[Answer]: ...

    def __getitem__(self, place: int | slice) -> Answer | list[Answer]:
        return list(map(self._answer, range(len(self))[place])) if isinstance(place, slice) else self._answer(place)

    def __iter__(self) -> Iterator[Answer]:
        return map(self._answer, range(len(self)))
