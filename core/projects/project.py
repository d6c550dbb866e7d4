"""Everything that the user has entered, as values that never change in place."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from core.files.parts_list import PartsList
from core.inputs import Entry, entry_of
from core.models import MODELS

LONGEST_CURRENCY = 5


@dataclass(frozen=True)
class NamedCase:
    name: str
    entry: Entry


@dataclass(frozen=True)
class TabState:
    entry: Entry
    parts: PartsList | None = None
    pinned: tuple[NamedCase, ...] = ()


@dataclass(frozen=True)
class Project:
    tabs: Mapping[str, TabState]
    currency: str = ""

    def with_tab(self, name: str, state: TabState) -> "Project":
        return replace(self, tabs={**self.tabs, name: state})


def new_project(currency: str = "") -> Project:
    return Project({name: TabState(entry_of(model, model.examples[0])) for name, model in MODELS.items()}, currency)
