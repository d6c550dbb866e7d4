"""The offline help window and About."""

from PySide6.QtCore import QUrl, qVersion
from PySide6.QtGui import QColor, QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from core.manual.help_pages import about_page, licences, model_page, page_text
from core.manual.resources import RESOURCES
from core.models import MODELS
from gui.widgets.controls import Chooser, down, resize_within_screen
from gui.widgets.theme import colours


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rotable help")
        self.chooser = Chooser("Page")
        self.chooser.addItem("Guide", "guide")
        for model in MODELS.values():
            self.chooser.addItem(model.title, model.name)
        self.chooser.addItem("About Rotable", "about")
        self.chooser.activated.connect(lambda: self.show_page(self.chooser.currentData()))
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setSearchPaths([str(RESOURCES / "help")])
        self.browser.document().setDocumentMargin(16)
        self.browser.anchorClicked.connect(self._follow_link)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)
        self.setLayout(down(self.chooser, self.browser, buttons, margin=8))
        resize_within_screen(self, 900, 700)

    def _follow_link(self, link: QUrl) -> None:
        name = link.fileName().removesuffix(".md")
        if self.chooser.findData(name) >= 0:
            self.show_page(name)
        elif name in licences():
            self.browser.clear()
            self.browser.setPlainText(licences()[name].read_text(encoding="utf-8", errors="replace"))

    def show_page(self, name: str) -> None:
        self.chooser.choose(name)
        text = (
            model_page(MODELS[name])
            if name in MODELS
            else about_page(qVersion())
            if name == "about"
            else page_text(name)
        )
        self.browser.setMarkdown(text)
        self._space_out()
        self.show()
        self.raise_()
        self.browser.setFocus()

    def _space_out(self) -> None:
        block = self.browser.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() > 1:
                spacing = block.blockFormat()
                spacing.setTopMargin(16)
                QTextCursor(block).setBlockFormat(spacing)
            block = block.next()
        for frame in self.browser.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(4)
                look.setBottomMargin(10)
                look.setBorderBrush(QColor(colours().muted))
                frame.setFormat(look)
