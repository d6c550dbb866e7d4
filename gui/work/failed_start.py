"""Telling the user that Rotable can't start. Any library may be the broken one, so this uses none but Python's own."""

import os
import shutil
import sys
import traceback
from contextlib import suppress

from core.basics.user_folder import log, log_path, open_log
from core.version import VERSION

OLDEST_WINDOWS_BUILD = 17763  # Windows 10 version 1809; packaging/windows/rotable.nsi checks the same
OLD_WINDOWS = "It needs Windows 10 version 1809 or later, and this computer has an older Windows."
DAMAGED = "A part of it is missing, damaged or blocked. Install Rotable again, or unpack the whole archive again."
NO_WINDOW = "It could not open a window. Check that the desktop is running; if it is, install Rotable again."
UNEXPECTED = "Something went wrong inside it."

_ERROR_ICON, _IN_FRONT = 0x10, 0x10000  # as Windows numbers them
_LINUX_BOXES = (
    ("zenity", "--error", "--no-markup", "--title", "Rotable", "--text"),
    ("kdialog", "--title", "Rotable", "--error"),
    ("xmessage", "-center", "-title", "Rotable"),
)


def is_windows_too_old() -> bool:
    if sys.platform == "win32":
        return sys.getwindowsversion().build < OLDEST_WINDOWS_BUILD
    return False


def is_load_failure(error: BaseException) -> bool:
    """A damaged library can raise any error at all, but does so while its module is being run."""
    inner_frames = list(traceback.walk_tb(error.__traceback__))[1:]
    is_in_module = any(frame.f_code.co_name == "<module>" for frame, _ in inner_frames)
    return is_in_module or isinstance(error, ImportError | SyntaxError)


def _show_linux_box(text: str) -> None:
    import subprocess
    import textwrap

    # A frozen program points these at its own libraries, which would break the system's programs.
    environment = {name: value for name, value in os.environ.items() if name != "QT_PLUGIN_PATH"}
    if getattr(sys, "frozen", False):
        environment["LD_LIBRARY_PATH"] = environment.get("LD_LIBRARY_PATH_ORIG", "")
    for program, *options in _LINUX_BOXES:
        if shutil.which(program):
            if program == "xmessage":  # it does not wrap lines
                text = "\n".join(textwrap.fill(line, 90, break_on_hyphens=False) for line in text.splitlines())
            subprocess.run([program, *options, text], env=environment, stderr=subprocess.DEVNULL)
            return


def _show_box(text: str) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "Rotable", _ERROR_ICON | _IN_FRONT)
    elif not sys.stderr.isatty() and (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        _show_linux_box(text)


def _in_one_line(cause: BaseException | str) -> str:
    # numpy wraps the true cause in a page of advice.
    while isinstance(cause, BaseException) and (earlier := cause.__cause__ or cause.__context__):
        cause = earlier
    return str(cause).strip().partition("\n")[0][:300]


def report_failed_start(reason: str, cause: BaseException | str = "", *, with_box: bool) -> int:
    """Log it, say it, and give the exit code. Commands get no box, since a script can't close one."""
    parts = [f"Rotable could not start. {OLD_WINDOWS if is_windows_too_old() else reason}"]
    if reason == DAMAGED and not getattr(sys, "frozen", False):
        parts.append("In a checkout, the README says how to set up.")
    if line := _in_one_line(cause):
        parts.append(f"Cause: {line}")
    if open_log():
        details = "".join(traceback.format_exception(cause)) if isinstance(cause, BaseException) else cause
        log.error("Version %s. %s\n%s", VERSION, parts[0], details)
        parts.append(f"For whoever looks after this computer, the details are in {log_path()}")
    else:
        parts.append(f"The log could not be written to {log_path()}")
    print(*parts, sep="\n", file=sys.stderr, flush=True)
    if with_box:
        with suppress(ImportError, OSError):  # Python's own parts may be damaged too
            _show_box("\n\n".join(parts))
    return 2
