"""What the views of a tab have in common. A view is handed what it shows, and signals what the user wants."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from core.basics.report import Report
from core.cases.faults import Fault
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.data.what_ifs import RowKey, WhatIf
from core.modelling.model import AnyModel, Model
from core.modelling.parameters import Role
from core.results.solved import Solved


@dataclass(frozen=True)
class Shown:
    reader: CaseReader  # of the data set as it stands
    item: int  # the selected one
    solved: Solved | None  # only ever for the data as it stands
    trouble: str  # why there is no answer, once that is known
    faults: Sequence[Fault]
    can_ask: bool  # inputs are missing that one dialog can ask for
    what_ifs: tuple[WhatIf, ...]
    data_sets: Mapping[str, DataSet]
    selection: tuple[RowKey, ...]  # the rows last selected in the data


class View(QWidget):
    title: str
    role = Role.INPUT  # the form shows these inputs too while the view is in front
    needs: type = Model  # the ability that a model must have for this view
    is_check = False

    def __init__(self, model: AnyModel) -> None:
        super().__init__()
        self.model = model

    def follow(self, shown: Shown) -> None:
        """Called whenever anything changes while this view is in front."""
        raise NotImplementedError

    def start_again(self) -> None:
        """For a view with work of its own."""

    def report_for(self, shown: Shown) -> Report | None:
        """For exports: the view's own result, if it is for what is now shown."""
        return None
