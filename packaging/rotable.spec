# One folder, dist/rotable, on every system. packaging/build.py runs this.
import os
import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)
import contents
import notices

root = Path(SPECPATH).parent
# The start-up benchmark freezes its bare window the same way.
script = os.environ.get("ROTABLE_FREEZE_SCRIPT", str(root / "main.py"))

analysis = Analysis(
    [script],
    pathex=[str(root)],
    datas=[(str(root / "resources"), "resources")],
    hiddenimports=list(contents.LOADED_LATE),
    excludes=list(contents.UNUSED_MODULES),
    hooksconfig={"pyqtgraph": {"qt_bindings": "PySide6"}},
)
analysis.binaries = [entry for entry in analysis.binaries if contents.is_shipped(*entry)]
analysis.datas = [entry for entry in analysis.datas if contents.is_shipped(*entry)]
kept = {name for name, _, kind in analysis.binaries + analysis.datas if kind != "SYMLINK"}
for part in ("binaries", "datas"):
    setattr(analysis, part, [entry for entry in getattr(analysis, part) if entry[2] != "SYMLINK" or entry[1] in kept])
if "ROTABLE_FREEZE_SCRIPT" not in os.environ:
    contents.check_modules(name for name, _, _ in analysis.pure + analysis.binaries)
licences = notices.collect(
    Path(workpath) / "licences", [name for name, _, _ in analysis.pure], [source for _, source, _ in analysis.binaries]
)
analysis.datas += [(f"resources/licences/{path.name}", str(path), "DATA") for path in licences]

modules = PYZ(analysis.pure)
icon = str(root / "packaging" / "icon.ico") if sys.platform == "win32" else None
programs = {"Rotable": False, "rotable-cli": True} if sys.platform == "win32" else {"rotable": True}
executables = [
    EXE(modules, analysis.scripts, [], exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in programs.items()
]
COLLECT(*executables, analysis.binaries, analysis.datas, name="rotable", upx=False)
