"""A list is read in blocks of items. After an edit, only the blocks that it touches are read again."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.cases.assumptions import Origins, origins_of
from core.cases.differences import Differences
from core.cases.doubts import Doubts, Unused
from core.cases.faults import Fault
from core.cases.like_rows import LikeRows
from core.cases.many import read_items
from core.cases.reader import CaseReader, ReadItem
from core.modelling.parameters import with_values
from core.results.lines import Lines, error_lines
from core.results.rows import Layout, Rows, rows_of


class SoundItem(NamedTuple):
    place: int  # in the list
    cases: tuple[Any, ...]


@dataclass(frozen=True)
class Failure:
    """Items that have no answer."""

    faults: Mapping[int, Sequence[Fault]]
    lines: Lines


@dataclass(frozen=True)
class Block:
    """It holds nothing of its reader, so that it can outlive that."""

    places: range
    items: Sequence[SoundItem]
    rows: Rows  # of those
    failures: Sequence[Failure]
    origins: Origins
    unused: Unused
    has_old_aims: bool = False

    def after(self, edit: Differences, aims: Container[str]) -> "Block | None":
        """None if it must be read again. Copying every case is slow, so they keep their old `aims`."""
        if not edit.items.isdisjoint(self.places) or (edit.settings and self.failures):
            return None
        if not edit.settings:
            return self
        items, others = self.items, {name: value for name, value in edit.settings.items() if name not in aims}
        try:
            if others:
                items = [SoundItem(place, tuple(with_values(cases, others))) for place, cases in items]
        except InputError:
            return None
        has_old_aims = self.has_old_aims or len(others) < len(edit.settings)
        return replace(self, items=items, rows=self.rows.with_settings(edit.settings), has_old_aims=has_old_aims)


def failure_of(
    reader: CaseReader, layout: Layout, items: Sequence[ReadItem], faults: Sequence[Sequence[Fault]], why: str = ""
) -> Failure:
    """Of items that fail together. `faults` has those of each of their rows; `why` is said on all in their place."""
    every = list(dict.fromkeys(fault for own in faults for fault in own))
    shared = f"Not solved, because a row that belongs with it is faulty. {reader.message(every[0])}"
    messages = [why or " ".join(map(reader.message, own)) or shared for own in faults]
    sites = [finder.row.site for item in items for finder in item.finders]
    rows = [LikeRows.alone(finder, turn) for item in items for turn, finder in enumerate(item.finders)]
    lines = error_lines(rows_of(reader, layout, [item.joined for item in items], rows, None), messages, sites)
    return Failure({item.index: every for item in items}, lines)


def read_block(reader: CaseReader, layout: Layout, places: range, progress: Progress) -> Block:
    read, doubts = read_items(reader, places, progress), Doubts(reader.context)
    block = Block(
        places,
        [SoundItem(item.place, cases) for item, cases in zip(read.sound, read.cases, strict=True)],
        rows_of(reader, layout, read.sound, read.rows, doubts),
        [failure_of(reader, layout, [item], item.faults) for item in read.faulty],
        origins_of(reader.context, read.rows, [finder for item in read.faulty for finder in item.finders]),
        doubts.unused,
    )
    for item in read.in_full:
        item.release()
    return block
