"""The preview of a brief, with the fields of its cover."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QScrollArea, QSpinBox, QWidget

from core.basics.progress import Cancelled, Progress
from core.basics.units import whole
from core.briefing.contents import Findings, brief_of, usual_title, with_improvements
from core.modelling.abilities import RanksImprovements
from core.projects.cover import LONGEST_FIELD, Cover
from gui.exports.brief_pages import BriefPages, page_layout
from gui.widgets.controls import across, button, down, holding, resize_within_screen
from gui.widgets.dialogs import choose_to_save, file_stem, plain_label
from gui.widgets.theme import TonedLabel
from gui.work.runner import ProgressStrip, Runner
from gui.work.waiting import wait_for

_FIELDS = {
    "unit": "Unit",
    "date": "Date",
    "marking": "Marking",
    "prepared_by": "Prepared by",
    "approved_by": "Approved by",
}
_PARTS = {
    "with_simulation": "The simulation's verdict",
    "with_improvements": "What is worth improving",
    "with_inputs": "Appendix: inputs",
    "with_method": "Appendix: method",
}


class _Paper(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pages: BriefPages | None = None
        self.number = 0

    def resizeEvent(self, event: QResizeEvent) -> None:
        paper = page_layout().fullRect()
        self.setFixedHeight(round(self.width() * paper.height() / paper.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, layout = QPainter(self), page_layout()
        painter.fillRect(self.rect(), Qt.GlobalColor.white)
        scale = self.width() / layout.fullRect().width()
        painter.scale(scale, scale)
        if self.pages:
            self.pages.draw(painter, min(self.number, self.pages.count - 1), layout.paintRect())


class BriefDialog(QDialog):
    def __init__(self, parent: QWidget, findings: Findings, title: str, cover: Cover, will_print: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Brief")
        self._findings, self.paper, self._runner = findings, _Paper(), Runner(self)
        self._is_current, self.said = False, TonedLabel("muted")
        self._timer = QTimer(self, interval=250, singleShot=True)
        self._timer.timeout.connect(self._lay_out)
        self.fields = {
            name: QLineEdit(getattr(cover, name, title), maxLength=LONGEST_FIELD) for name in ("title", *_FIELDS)
        }
        self.parts = {name: self._tick(label, getattr(cover, name)) for name, label in _PARTS.items()}
        if not findings.simulation:
            self.parts["with_simulation"].hide()
            self.said.say("This plan is not simulated. For a verdict, run Check by simulation first.")
        if not isinstance(findings.solved.model, RanksImprovements):
            self.parts["with_improvements"].hide()
        self.parts["with_improvements"].toggled.connect(self._find_improvements)
        self.what_ifs = {
            each.what_if.name: self._tick(f"What if: {each.what_if.name}", each.what_if.in_brief)
            for each in findings.outcomes
        }
        self.page, self._of = QSpinBox(minimum=1), plain_label()
        self.page.setAccessibleName("Page")
        self.page.valueChanged.connect(self._turn_to)
        outputs = (button("Save as PDF...", self.save_pdf), button("Print...", self.print_out))
        outputs[will_print].setDefault(True)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        scroller.setWidget(self.paper)
        paging = across(plain_label("Page"), self.page, self._of, None)
        ticks = (*self.parts.values(), *self.what_ifs.values())
        buttons = across(*outputs, button("Close", self.reject))
        side = holding(down(self._form(), *ticks, paging, None, self.said, ProgressStrip(self._runner), buttons))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 48))
        self.setLayout(down(across(side, scroller, grow=scroller), margin=10))
        resize_within_screen(self, 1150, 900)
        self._lay_out()

    def _tick(self, label: str, is_on: bool) -> QCheckBox:
        box = QCheckBox(label[:45].replace("&", "&&"))
        box.setChecked(is_on)
        box.toggled.connect(self._outdate)
        return box

    def _form(self) -> QFormLayout:
        form = QFormLayout()
        hints = {"title": usual_title(self._findings.solved), "date": "today", "marking": "none"}
        for name, field in self.fields.items():
            field.setPlaceholderText(hints.get(name, ""))
            field.textEdited.connect(self._outdate)
            form.addRow(_FIELDS.get(name, "Title"), field)
        return form

    @property
    def title(self) -> str:
        return self.fields["title"].text().strip()

    @property
    def cover(self) -> Cover:
        given: dict[str, Any] = {name: self.fields[name].text().strip() for name in _FIELDS}
        given |= {name: box.isChecked() for name, box in self.parts.items()}
        return Cover(**given)

    @property
    def chosen(self) -> Sequence[str]:
        return [name for name, box in self.what_ifs.items() if box.isChecked()]

    def _outdate(self) -> None:
        self._is_current = False
        self._runner.cancel()
        self._timer.start()

    def _find_improvements(self, is_wanted: bool) -> None:
        try:
            if is_wanted:
                self._findings = wait_for(
                    self, "Planning again, item by item", partial(with_improvements, self._findings)
                )
                self._outdate()
        except Cancelled:
            self.parts["with_improvements"].setChecked(False)

    def _begun(self) -> BriefPages:
        return BriefPages(brief_of(self._findings, self.title, self.cover, self.chosen))

    def _lay_out(self) -> None:
        self._runner.start(self._begun().lay_out, self._show_pages)

    def _show_pages(self, pages: BriefPages) -> None:
        self.paper.pages, self._is_current = pages, True
        self.page.setMaximum(pages.count)
        self._of.setText(f"of {whole(pages.count)}")
        self.paper.update()

    def _turn_to(self, number: int) -> None:
        self.paper.number = number - 1
        self.paper.update()

    def _current_pages(self) -> BriefPages:
        if not self._is_current:
            self._timer.stop()
            self._runner.close()
            self._show_pages(wait_for(self, "Laying out the brief", self._begun().lay_out))
        assert self.paper.pages
        return self.paper.pages

    def save_pdf(self) -> None:
        pages = self._current_pages()
        if path := choose_to_save(self, "Save the brief", file_stem(pages.brief.title), "PDF (*.pdf)"):
            wait_for(self, f"Writing {path.name}", lambda progress: pages.save_pdf(path, progress))
            self.said.say(f"Saved {path}")

    def print_out(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter  # not needed at start

        pages, printer = self._current_pages(), QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(file_stem(pages.brief.title))  # printing to a file takes its name from this
        printer.setPageLayout(page_layout())
        dialog = QPrintDialog(printer, self)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        if dialog.exec():

            def job(progress: Progress) -> None:
                pages.print_on(printer, progress, printer.abort)

            wait_for(self, "Printing", job)
            self.said.say("Sent to the printer.")
        dialog.deleteLater()

    def done(self, result: int) -> None:
        self._timer.stop()
        self._runner.close()
        super().done(result)
