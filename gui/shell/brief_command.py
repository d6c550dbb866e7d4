"""The brief command. Qt draws the PDF, but opens no window and needs no display."""

import argparse
import os
import sys

from core.basics.progress import silent
from core.briefing.workbook import write_workbook
from core.commands.brief import brief_for


def brief(options: argparse.Namespace) -> int:
    contents, read_back, code = brief_for(options)
    if options.out.suffix.lower() == ".xlsx":
        write_workbook(options.out, contents, read_back, silent)
        return code
    from PySide6.QtWidgets import QApplication

    from gui.exports.brief_pages import BriefPages
    from gui.work.qt_start import start_qt

    if sys.platform == "linux":  # on Windows, only the usual platform finds the fonts
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication.instance() or start_qt(with_box=False)
    BriefPages(contents).lay_out(silent).save_pdf(options.out, silent)
    application.processEvents()
    return code
