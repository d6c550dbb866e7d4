"""Takes the guide's walk in a real window, and renews its pictures and the README's.

xvfb-run -s "-screen 0 1366x768x24" python -m tests.gui.pictures
"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.manual.resources import RESOURCES
from gui.shell.application import prepare
from tests.gui.test_squadron_walk import PARTS
from tests.gui.test_what_if_and_brief import ask
from tests.gui.user import User

WIDTH = 820  # fits the help window


def _save(widget, path, width=WIDTH):
    QTest.qWait(300)
    picture = widget.grab().toImage()
    if picture.width() > width:
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
    path.parent.mkdir(exist_ok=True)
    assert picture.convertToFormat(QImage.Format.Format_RGB888).save(str(path))


def _walk(user):
    def take(name, widget):
        _save(widget, RESOURCES / "help" / "pictures" / f"{name}.png")

    def preview(dialog):
        dialog.resize(dialog.width(), 520)
        take("preview", dialog)
        user.click("Use this list", dialog)

    def bases(dialog):
        user.activate(dialog)
        user.tap("North\t12\t30\t4\nCoast\t12\t30\t6\nIsland\t6\t30\t10\n")
        user.fill(dialog.values, budget="400000")
        dialog.resize(dialog.width(), 420)
        take("bases", dialog)
        user.click("Done", dialog)

    def brief(dialog):
        for name, text in {"title": "Spares for next year", "unit": "A made-up squadron"}.items():
            user.write(dialog.fields[name], text)
        QTest.qWait(1500)
        take("brief", dialog)
        user.click("Close", dialog)

    user.press("Ctrl+0")
    user.will(PARTS, preview, bases)
    user.click("Open my parts list...")
    user.settle()
    take("answer", user.tab.pages)
    ask(user, "Operating hours", "x2")
    ask(user, "Depot repair", "-10 days")
    take("what-if", user.tab.pages)
    user.will(brief)
    user.press("Ctrl+B")
    user.will("Discard")
    user.menu("Open the example project")
    user.open_tab("fleet-budget")
    user.open_view("Answer")
    _save(user.window, Path(__file__).parents[2] / "docs" / "screenshot.png", 1366)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ROTABLE_HOME"] = home
        prepare(application := QApplication([]))
        _walk(person := User(None))
        person.leave()
