"""What goes into the frozen program, and what is left out."""

import re
import sys
from pathlib import Path

# scipy loads these on first use, where PyInstaller can't see it.
LOADED_LATE = ("scipy.special",)

_UNUSED_PARTS = {
    "PySide6": "QtNetwork QtQml QtQuick QtSql QtXml QtDBus QtDesigner QtHelp QtUiTools QtConcurrent QtTest",
    "scipy": "stats signal integrate interpolate ndimage io cluster datasets odr fftpack differentiate",
    "pyqtgraph": "examples opengl jupyter flowchart console",
}
UNUSED_MODULES = (
    *(f"{package}.{part}" for package, parts in _UNUSED_PARTS.items() for part in parts.split()),
    "tkinter", "sqlite3", "ssl", "_ssl", "_hashlib", "readline", "curses", "lib2to3", "pydoc_data", "setuptools",
    "pkg_resources", "pytest", "_pytest", "mypy", "pygments", "rich", "click", "matplotlib", "pandas", "numba", "PIL",
    "yaml", "charset_normalizer", "threadpoolctl", "sphinx", "docutils",
)  # fmt: skip

_QT_LIBRARIES = "Core|Gui|Widgets|PrintSupport|DBus|XcbQpa|OpenGL|OpenGLWidgets|Svg"
_QT_PLUGINS = "qxcb|qoffscreen|qwindows|qxdgdesktopportal|(compose|ibus)platforminputcontextplugin|cupsprintersupport"
# Python's own needs, and X helpers that many desktops lack. The rest must be the system's, to match its drivers.
_SYSTEM_LIBRARIES = "python3|ffi|bz2|lzma|expat|xcb-(cursor|icccm|image|keysyms|render-util|util)"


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
