"""The user's own folder, and the log in it. Found without Qt, so that a failure to load Qt can be logged too."""

import logging
import os
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

log = logging.getLogger("rotable")


def data_folder() -> Path:
    """Settings, the log and unsaved work. ROTABLE_HOME moves them."""
    if chosen := os.environ.get("ROTABLE_HOME"):
        return Path(chosen)
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or home / "AppData" / "Local") / "Rotable"
    if sys.platform == "darwin":
        return home / "Library" / "Application Support" / "Rotable"
    shared = Path(os.environ.get("XDG_DATA_HOME", ""))
    return (shared if shared.is_absolute() else home / ".local" / "share") / "Rotable"


def log_path() -> Path:
    return data_folder() / "rotable.log"


def open_log() -> bool:
    """Whether the log can be written. A home that can't be is no reason not to start."""
    if not log.handlers:
        with suppress(OSError):
            data_folder().mkdir(parents=True, exist_ok=True)
            log_path().open("a").close()
            # Not held open until needed: on Windows, that would stop a second Rotable from rotating it.
            handler = RotatingFileHandler(log_path(), maxBytes=500_000, backupCount=2, encoding="utf-8", delay=True)
            handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            log.addHandler(handler)
    return bool(log.handlers)
