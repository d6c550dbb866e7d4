"""Gathers the licence of everything that is frozen into the program. A missing one stops the build."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from contents import is_from_system

# Their wheels carry no licence texts; resources/licences has them.
_QT = ("pyside6", "shiboken6")


def debian_package_of(path: Path) -> str:
    real = str(path.resolve())
    for spelling in (real, real.removeprefix("/usr")):
        found = subprocess.run(["dpkg", "-S", spelling], capture_output=True, text=True)
        if found.returncode == 0:
            return found.stdout.partition(":")[0]
    raise SystemExit(f"No Debian package owns {path}.")


def _licence_files(package: str) -> list[Path]:
    files = metadata.files(package) or []
    named = (file for file in files if re.match("licen[cs]e|copying|notice", file.name, re.IGNORECASE))
    return [Path(str(file.locate())) for file in named if file.suffix not in (".py", ".pyc")]


def collect(folder: Path, modules: Iterable[str], binaries: Iterable[str]) -> list[Path]:
    owners = metadata.packages_distributions()
    packages = {"pyinstaller", *(owner for module in modules for owner in owners.get(module.partition(".")[0], ()))}
    sources = {name: _licence_files(name) for name in packages if not name.lower().startswith((*_QT, "rotable"))}
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    sources["Python"] = [path for place in places if (path := place / "LICENSE.txt").exists()]
    for package in {debian_package_of(Path(source)) for source in binaries if is_from_system(source)}:
        sources[package] = [Path("/usr/share/doc", package, "copyright")]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, files in sources.items():
        if not files:
            raise SystemExit(f"No licence text was found for {name}.")
        (folder / f"{name}.txt").write_bytes(b"\n\n".join(file.read_bytes() for file in files))
    return sorted(folder.iterdir())
