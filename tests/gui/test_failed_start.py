"""The real program, in its own process, with a library really broken."""

import os
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QStandardPaths

import main
from core.basics import user_folder
from gui.work import failed_start, faults

ROOT = Path(__file__).parents[2]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, a real message box would wait for a click")


class Computer:
    """A home, a folder of broken libraries that is searched first, and a zenity that writes down what it would show."""

    def __init__(self, folder):
        self.libraries, self.programs, self.shown = folder / "libraries", folder / "programs", folder / "shown"
        self.log = folder / "home" / "rotable.log"
        self.libraries.mkdir()
        self.programs.mkdir()
        (self.programs / "zenity").write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" > "{self.shown}"\n')
        (self.programs / "zenity").chmod(0o755)

    def start(self, *arguments, stderr=subprocess.PIPE, **variables):
        own = {"PYTHONPATH": self.libraries, "PATH": self.programs, "ROTABLE_HOME": self.log.parent, "DISPLAY": "none"}
        command = [sys.executable, ROOT / "main.py", *arguments]
        return subprocess.run(command, env=os.environ | own | variables, stderr=stderr, text=True, timeout=60)


@pytest.fixture
def computer(tmp_path):
    return Computer(tmp_path)


@linux_only
@pytest.mark.parametrize(
    ("file", "content", "logged"),
    [
        (f"PySide6{EXTENSION_SUFFIXES[-1]}", "not a library", "ImportError"),
        (f"numpy{EXTENSION_SUFFIXES[-1]}", "not a library", "ImportError"),
        ("numpy.py", "import ctypes; ctypes.CDLL('libabsent.so')", "OSError"),
        ("numpy.py", "raise RuntimeError('this processor is too old')", "RuntimeError"),
        ("shiboken6.py", "def cut_off(", "SyntaxError"),
    ],
)
def test_a_broken_library_gives_a_message_a_box_and_a_log(computer, file, content, logged):
    (computer.libraries / file).write_text(content)
    done = computer.start()
    assert done.returncode == 2
    for text in (done.stderr, computer.shown.read_text()):
        assert f"Rotable could not start. {failed_start.DAMAGED}" in text
        assert str(computer.log) in text
        assert "Traceback" not in text
    assert "Traceback" in computer.log.read_text()
    assert logged in computer.log.read_text()


@linux_only
@pytest.mark.parametrize(("arguments", "has_box"), [((), True), (("plan.rotable",), True), (("self-test",), False)])
def test_a_platform_plugin_that_fails_is_told_and_does_not_abort(computer, arguments, has_box):
    done = computer.start(*arguments, QT_QPA_PLATFORM="absent")
    assert (done.returncode, computer.shown.exists()) == (2, has_box)
    assert failed_start.NO_WINDOW in done.stderr
    assert 'plugin "absent"' in computer.log.read_text()


@linux_only
def test_a_command_or_a_terminal_gets_no_box(computer):
    (computer.libraries / "numpy.py").write_text("raise ImportError('READ THIS') from OSError('broken')")
    done = computer.start("example", "fleet-budget")
    assert (done.returncode, "Cause: broken" in done.stderr) == (2, True)
    screen, terminal = os.openpty()
    assert computer.start(stderr=terminal).returncode == 2
    assert b"Rotable could not start" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert not computer.shown.exists()


@linux_only
def test_it_is_still_told_with_no_box_program_and_no_writable_home(computer):
    (computer.libraries / "numpy.py").write_text("raise ImportError('broken')")
    shutil.rmtree(computer.programs)
    computer.log.parent.write_text("a file where the folder should be")
    done = computer.start()
    assert done.returncode == 2
    assert "The log could not be written" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(("build", "starts"), [(9600, False), (17134, False), (17763, True), (22000, True)])
def test_the_window_needs_windows_10_version_1809(monkeypatch, build, starts):
    windows = SimpleNamespace(
        platform="win32", getwindowsversion=lambda: SimpleNamespace(build=build), stderr=sys.stderr
    )
    boxes = []
    monkeypatch.setattr(failed_start, "sys", windows)
    monkeypatch.setattr(failed_start, "_show_box", boxes.append)
    monkeypatch.setattr(failed_start, "open_log", lambda: False)
    monkeypatch.setattr("gui.shell.application.run_window", lambda file: 0)
    assert main.main([]) == (0 if starts else 2)
    assert ["Windows 10 version 1809" in box for box in boxes] == ([] if starts else [True])


def test_the_installer_asks_for_the_same_windows():
    script = (ROOT / "packaging" / "windows" / "rotable.nsi").read_text(encoding="utf-8")
    assert f"${{AtLeastBuild}} {failed_start.OLDEST_WINDOWS_BUILD}\n" in script


def test_a_library_that_fails_on_first_use_is_told_from_a_fault_of_ours(monkeypatch, tmp_path):
    told = []
    monkeypatch.setattr(faults, "tell", lambda parent, text: told.append(text))
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "late_library.py").write_text("raise OSError('blocked')")
    for work in (lambda: __import__("late_library"), (tmp_path / "absent").read_text):
        with pytest.raises(OSError) as caught:
            work()
        faults.report_fault(caught.value)
    assert [failed_start.DAMAGED in text for text in told] == [True, False]


@pytest.mark.parametrize("shared", ["", "relative", "/elsewhere"])
def test_the_users_folder_is_where_qt_puts_it(monkeypatch, shared):
    monkeypatch.delenv("ROTABLE_HOME", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", shared)
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    assert user_folder.data_folder() == Path(usual) / "Rotable"
