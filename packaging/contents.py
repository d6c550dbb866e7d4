"""What goes into the frozen program, and what is left out."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path

# A second opinion for the tests. We carry no notices for the Rust crates inside it, so it must not be frozen.
FOR_TESTS_ONLY = ("python_calamine",)
# What reads .xls files, web pages, and the XML inside .xlsx and .ods files.
READERS = ("xlrd", "html.parser", "xml.parsers.expat")

# scipy loads these on first use, where PyInstaller can't see it.
LOADED_LATE = ("scipy.special",)

_UNUSED_PARTS = {
    "PySide6": "QtNetwork QtQml QtQuick QtSql QtXml QtDBus QtDesigner QtHelp QtUiTools QtConcurrent QtTest",
    "scipy": "stats signal integrate interpolate ndimage io cluster datasets odr fftpack differentiate",
    "pyqtgraph": "examples opengl jupyter flowchart console",
}
UNUSED_MODULES = (
    *(f"{package}.{part}" for package, parts in _UNUSED_PARTS.items() for part in parts.split()),
    "tkinter",
    "sqlite3",
    "ssl",
    "_ssl",
    "_hashlib",
    "readline",
    "curses",
    "lib2to3",
    "pydoc_data",
    "setuptools",
    "pkg_resources",
    "pytest",
    "_pytest",
    "mypy",
    "pygments",
    "rich",
    "click",
    "matplotlib",
    "pandas",
    "numba",
    "PIL",
    "yaml",
    "charset_normalizer",
    "threadpoolctl",
    "sphinx",
    "docutils",
)

_QT_LIBRARIES = "Core|Gui|Widgets|PrintSupport|DBus|XcbQpa|OpenGL|OpenGLWidgets|Svg"
_QT_PLUGINS = "qxcb|qoffscreen|qwindows|qxdgdesktopportal|(compose|ibus)platforminputcontextplugin|cupsprintersupport"
# Python's own needs, and X helpers that many desktops lack. The rest must be the system's, to match its drivers.
_SYSTEM_LIBRARIES = "python3|ffi|bz2|lzma|expat|xcb-(cursor|icccm|image|keysyms|render-util|util)"


def check_modules(names: Iterable[str]) -> None:
    """`names` are those of the frozen modules and the paths of the frozen binaries."""
    frozen = set(names)
    for package in FOR_TESTS_ONLY:
        if any(package in name for name in frozen):
            raise SystemExit(f"{package} is for the tests only, but the program imports it.")
    for module in READERS:
        if module not in frozen:
            raise SystemExit(f"{module} was not frozen, so some parts lists could not be read.")


def is_from_system(source: str) -> bool:
    return sys.platform == "linux" and bool(re.match(r"/(usr/)?lib(64)?/", source)) and "/python3" not in source


def is_shipped(name: str, source: str, kind: str) -> bool:
    path = Path(name)
    if (
        "translations" in path.parts
        or path.name == "opengl32sw.dll"
        or path.parts[:3] == ("pyqtgraph", "colors", "maps")
    ):
        return False
    if "plugins" in path.parts:
        return bool(re.fullmatch(f"(lib)?({_QT_PLUGINS})", path.stem))
    if re.match("(lib)?Qt6", path.name):
        return bool(re.match(rf"(lib)?Qt6({_QT_LIBRARIES})\.", path.name))
    if kind == "BINARY" and is_from_system(source):
        return bool(re.match(rf"lib({_SYSTEM_LIBRARIES})\.", path.name))
    return True
