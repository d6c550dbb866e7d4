"""From the start page to a printed brief, as a new user goes."""

import csv

from PySide6.QtWidgets import QApplication, QLineEdit

from tests.gui.test_projects import needs_pdftotext, pdf_text
from tests.support import run


@needs_pdftotext
def test_the_whole_walk(user, tmp_path):
    user.press("Ctrl+0")
    user.click("Spares on site", user.window.pages.currentWidget())
    user.settle()

    # Type a case by the keyboard alone, from field to field.
    user.pick(user.tab.header.menu, "New empty case")
    user.activate(user.window)
    user.field("item").editor.setFocus()
    for text in ("Seal kit", "20", "10%", "1", "0.1", "250", "20", "50", "100"):
        assert isinstance(QApplication.focusWidget(), QLineEdit)
        user.write(QApplication.focusWidget(), text)
        user.press("Tab")
    assert user.result.advice.text().startswith("Keep 2 spares on site")

    user.press("Alt+3")
    user.click("Simulate")
    user.settle()
    assert user.result.advice.text().startswith("The simulation agrees")
    user.press("Alt+4")
    assert "A job waiting" in user.result.advice.text()
    user.press("Alt+5")
    user.type(current_spares=0)
    assert user.result.advice.text().startswith("The advice saves 772.19")
    user.brief(tmp_path / "brief.pdf")
    assert all(
        part in pdf_text(tmp_path / "brief.pdf") for part in ("Seal kit", "Keep 2 spares", "The advice saves 772.19")
    )

    (tmp_path / "parts.csv").write_text(
        "Line 4\nNSN;Name;Replacement factor;Spares kept now\n0012;Seal;0,1;0\n0013;Shim;0,5;9\n"
    )

    def give_the_rest(dialog):
        costs = dict(
            zip(
                ("processing", "holding", "surplus", "set_aside", "delay", "delivery"),
                (1, 0.1, 250, 20, 50, 100),
                strict=True,
            )
        )
        user.fill(dialog.values, periods=20, **{f"{name}_cost": cost for name, cost in costs.items()})
        user.click("Done", dialog)

    user.will(tmp_path / "parts.csv", "Use this list", give_the_rest)
    user.press("Ctrl+I")
    assert (user.shown("item"), user.shown("saving_rank")) == (["0012", "0013"], ["1", "2"])

    user.will(tmp_path / "line-4")
    user.press("Ctrl+S")
    user.close()
    user.start()
    user.will(tmp_path / "line-4.rotable")
    user.press("Ctrl+O")
    user.open_tab("on-site-spares")
    assert user.tab.data.name == "parts"
    assert user.window.document.project.data_sets["My case"].tables["items"].rows[0][0] == "Seal kit"

    user.will(tmp_path / "results.csv")
    user.press("Ctrl+E")
    with (tmp_path / "results.csv").open(newline="") as file:
        exported = list(csv.DictReader(file))
    assert [row["Name"] for row in exported] == ["Seal", "Shim"]
    for source in ("results.csv", "line-4.rotable"):
        assert run("solve", "on-site-spares", tmp_path / source)[1] == exported
    assert not [text for text in user.told if "Save the changes" not in text]
