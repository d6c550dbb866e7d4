"""Reading a run of items: the first of each kind in full, and the others after it by column."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress
from operator import attrgetter
from typing import Any

from core.basics.progress import Progress, step
from core.cases.following import Followers, NoWay
from core.cases.joining import JoinedItem
from core.cases.kinds import Member, kinds_of
from core.cases.like_rows import LikeRows
from core.cases.reader import CaseReader, ReadItem

FEWEST_TO_FOLLOW = 3


@dataclass(frozen=True)
class ReadItems:
    sound: Sequence[JoinedItem]
    cases: Sequence[tuple[Any, ...]]  # of each of those
    rows: Sequence[LikeRows]  # of them all
    in_full: Sequence[ReadItem]  # the faulty items, and one or more of each kind

    @property
    def faulty(self) -> list[ReadItem]:
        return [item for item in self.in_full if not item.cases]


class _Reading:
    def __init__(self, reader: CaseReader) -> None:
        self.reader = reader
        self.in_full: dict[int, ReadItem] = {}
        self.rows: list[LikeRows] = []
        self.cases: dict[int, dict[int, Any]] = defaultdict(dict)  # by item and turn

    def read_in_full(self, item: JoinedItem) -> ReadItem:
        if item.place not in self.in_full:
            self.in_full[item.place] = self.reader.read(item)
        return self.in_full[item.place]

    def _keep(self, rows: LikeRows, cases: Sequence[Any]) -> None:
        self.rows.append(rows)
        for place, turn, case in zip(rows.places, rows.turns, cases, strict=True):
            self.cases[place][turn] = case

    def _follow(self, first: ReadItem, turns: Sequence[int], members: Sequence[Member]) -> list[Member]:
        """Gives those that strayed. Raises NoWay."""
        followers = Followers(self.reader, members)
        like_rows = [followers.rows_like(first.finders[turn], turn) for turn in turns]
        cases = [followers.cases_like(first.cases[turn], rows) for turn, rows in zip(turns, like_rows, strict=True)]
        if 0 in followers.strays:
            raise NoWay
        follows = [place not in followers.strays for place in range(len(members))]
        for rows, own in zip(like_rows, cases, strict=True):
            self._keep(rows.only(follows), list(compress(own, follows)))
        return [members[place] for place in sorted(followers.strays)]

    def read_kind(self, members: Sequence[Member], progress: Progress) -> None:
        pending, may_follow = list(members), not self.reader.context.steps  # a what-if can be for single items
        while pending:
            progress(1 - len(pending) / len(members))
            first, only = self.read_in_full(pending[0].item), pending[0].turn
            turns = range(len(first.cases)) if only is None or not first.cases else [only]
            if may_follow and turns and len(pending) >= FEWEST_TO_FOLLOW:
                with suppress(NoWay):
                    pending = self._follow(first, turns, pending)
                    continue
                may_follow = False
            for turn in turns:
                self._keep(LikeRows.alone(first.finders[turn], turn), first.cases[turn : turn + 1])
            del pending[0]

    def check_what_rows_share(self, items: Sequence[JoinedItem]) -> None:
        """An item whose rows disagree is read in full, which names the fault."""
        if names := [name for name in self.reader.shared_names if name in self.reader.alike.others]:
            shared = attrgetter(*names)
            for item in items:
                if len(cases := self.cases[item.place]) > 1 and len(set(map(shared, cases.values()))) > 1:
                    self.read_in_full(item)


def read_items(reader: CaseReader, places: range, progress: Progress) -> ReadItems:
    """All that it gives is in the order of the list."""
    items, reading = list(map(reader.joined.item, places)), _Reading(reader)
    for item in items:
        if item.faults or any(map(reader.misshapen, item.records)):
            reading.read_in_full(item)
    kinds = kinds_of(reader.context, [item for item in items if item.place not in reading.in_full])
    for done, kind in enumerate(kinds):
        reading.read_kind(kind, step(progress, done, len(kinds)))
    reading.check_what_rows_share(items)
    faulty = {place for place, item in reading.in_full.items() if not item.cases}
    sound = [item for item in items if item.place not in faulty]
    rows = [each.only([place not in faulty for place in each.places]) if faulty else each for each in reading.rows]
    return ReadItems(
        sound,
        [tuple(map(own.__getitem__, range(len(own)))) for own in (reading.cases[item.place] for item in sound)],
        sorted(rows, key=lambda each: (each.places[0], each.turns[0])),
        [item for _, item in sorted(reading.in_full.items())],
    )
