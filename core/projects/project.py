"""Everything that the user has entered, as values that never change in place."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import count

from core.data.data_set import DataSet
from core.data.meanings import settled
from core.data.typed import example_data
from core.data.what_ifs import WhatIf
from core.modelling.model import AnyModel
from core.models import MODELS
from core.projects.cover import Cover

LONGEST_CURRENCY = 5


@dataclass(frozen=True)
class TabState:
    data: str  # the name of the data set that the tab works on
    what_ifs: tuple[WhatIf, ...] = ()
    brief_title: str = ""


@dataclass(frozen=True)
class Project:
    data_sets: Mapping[str, DataSet]
    tabs: Mapping[str, TabState]
    currency: str = ""
    cover: Cover = Cover()

    def data_of(self, model: AnyModel) -> DataSet:
        return self.data_sets[self.tabs[model.name].data]

    def free_name(self, wanted: str) -> str:
        names = (wanted if number == 1 else f"{wanted} ({number})" for number in count(1))
        return next(name for name in names if name not in self.data_sets)

    def with_data(self, data: DataSet) -> "Project":
        """In place of the data set of that name. Each tab that works on it reads any new columns."""
        for name, tab in self.tabs.items():
            data = settled(data, MODELS[name]) if tab.data == data.name else data
        return replace(self, data_sets={**self.data_sets, data.name: data})

    def with_tab(self, model: AnyModel, tab: TabState) -> "Project":
        return replace(self, tabs={**self.tabs, model.name: tab})

    def working_on(self, model: AnyModel, name: str) -> "Project":
        """An example that was not changed is not kept once no tab works on it."""
        left = self.data_of(model)
        tabs = {**self.tabs, model.name: replace(self.tabs[model.name], data=name)}
        in_use = {name for tab in tabs.values() for name in (tab.data, *(each.other_data for each in tab.what_ifs))}
        is_idle = left.name not in in_use and left.is_example
        drop = is_idle and any(left == example_data(model, each) for each in (model.opening, *model.examples))
        data_sets = {key: data for key, data in self.data_sets.items() if not (drop and data is left)}
        return replace(self, data_sets=data_sets, tabs=tabs).with_data(data_sets[name])

    def starting(self, model: AnyModel, data: DataSet) -> "Project":
        """The tab goes over to a new data set. None that the project has is overwritten."""
        if self.data_sets.get(data.name) != data or not data.is_example:
            data = replace(data, name=self.free_name(data.name))
        return self.with_data(data).working_on(model, data.name)

    def renamed(self, old: str, new: str) -> "Project":
        data_sets = {new if name == old else name: data for name, data in self.data_sets.items()}
        tabs = {
            name: replace(
                tab,
                data=new if tab.data == old else tab.data,
                what_ifs=tuple(
                    replace(each, other_data=new) if each.other_data == old else each for each in tab.what_ifs
                ),
            )
            for name, tab in self.tabs.items()
        }
        return replace(self, data_sets={**data_sets, new: replace(data_sets[new], name=new)}, tabs=tabs)

    def without(self, name: str) -> "Project":
        """Tabs that worked on it go back to their examples."""
        kept = {key: data for key, data in self.data_sets.items() if key != name}
        return with_every_tab(replace(self, data_sets=kept))


def with_every_tab(project: Project) -> Project:
    """A tab that has no data set opens on its example."""
    for name, model in MODELS.items():
        tab = project.tabs.get(name)
        if tab is None or tab.data not in project.data_sets:
            data = example_data(model, model.opening)
            data = replace(data, name=project.free_name(data.name))
            tabs = {**project.tabs, name: replace(tab, data=data.name) if tab else TabState(data.name)}
            project = replace(project, tabs=tabs).with_data(data)
    return project


def new_project(currency: str = "") -> Project:
    return with_every_tab(Project({}, {}, currency))
