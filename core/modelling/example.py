"""A model's examples, as the text that a user would type."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from core.basics.numbers import exact_text

Texts = Mapping[str, str]


@dataclass(frozen=True)
class Example:
    title: str
    rows: tuple[Texts, ...]
    known: Texts = field(default_factory=dict)  # first row's figures, to the digits given
    sites: tuple[Texts, ...] = ()
    currency: str = ""


def _typed(cells: Mapping[str, object]) -> Texts:
    return {name: exact_text(cell) if isinstance(cell, float) else str(cell) for name, cell in cells.items()}


def typed_rows(names: str, *rows: Sequence[object], **shared: object) -> tuple[Texts, ...]:
    """`names` has spaces between."""
    return tuple(_typed({**dict(zip(names.split(), row, strict=True)), **shared}) for row in rows)


def example(title: str, known: Texts | None = None, /, **cells: object) -> Example:
    return Example(title, (_typed(cells),), known or {})


def lifelike(item: str, **cells: object) -> Example:
    return Example(f"{item} (made up)", (_typed({"item": item, **cells}),), currency="$")
