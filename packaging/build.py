"""Builds the installer and the portable archive for the system that it runs on, into dist/."""

import argparse
import hashlib
import importlib.util
import runpy
import subprocess
import sys
from pathlib import Path

import bootstrap
import linux_packages
import windows_packages

ROOT = bootstrap.ROOT
DIST = ROOT / "dist"


def freeze() -> Path:
    python = sys.executable
    if not all(map(importlib.util.find_spec, ("PyInstaller", "PySide6", "pyqtgraph", "scipy", "xlrd"))):
        bootstrap.install_python_packages(with_tools=True)
        python = str(bootstrap.PYTHON)
    options = [
        "--noconfirm",
        "--clean",
        "--log-level",
        "WARN",
        "--distpath",
        str(DIST),
        "--workpath",
        str(ROOT / "build"),
    ]
    subprocess.run([python, "-m", "PyInstaller", *options, str(ROOT / "packaging" / "rotable.spec")], check=True)
    if sys.platform == "linux":  # a Python built from source keeps 25 MB of debugging data
        inside = DIST / "rotable" / "_internal"
        subprocess.run(["strip", *inside.glob("libpython*"), *inside.glob("python3*/lib-dynload/*.so")], check=True)
    return DIST / "rotable"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder-only", action="store_true", help="stop after dist/rotable")
    options = parser.parse_args()
    if sys.platform not in ("linux", "win32"):
        raise SystemExit("There are installers for Windows and Linux only.")
    bootstrap.install_system_packages((*bootstrap.QT_LIBRARIES, "binutils", "xz-utils"))
    folder = freeze()
    if options.folder_only:
        return
    version = runpy.run_path(str(ROOT / "core" / "version.py"))["VERSION"]
    made = (windows_packages.build if sys.platform == "win32" else linux_packages.build)(folder, version)
    sums = "".join(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in made)
    (DIST / "SHA256SUMS").write_text(sums, encoding="ascii", newline="\n")
    for path in made:
        print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
