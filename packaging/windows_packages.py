"""The NSIS installer and the portable zip."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path, PureWindowsPath

HERE = Path(__file__).resolve().parent


def removal_script(folder: Path) -> str:
    """Each installed file by name, so that nothing that the user put beside them is ever deleted."""
    lines = []
    for path in sorted(folder.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"')
    return "\n".join(lines) + "\n"


def build(folder: Path, version: str) -> list[Path]:
    archive = shutil.make_archive(
        str(folder.parent / f"rotable-{version}-windows-portable"), "zip", folder.parent, folder.name
    )
    makensis = shutil.which("makensis") or shutil.which(
        "makensis", path=os.path.expandvars(r"%ProgramFiles(x86)%\NSIS")
    )
    if not makensis:
        raise SystemExit("The portable zip is built. For the installer, install NSIS 3 and run this again.")
    installer = folder.parent / f"rotable-{version}-windows-setup.exe"
    with tempfile.TemporaryDirectory() as scratch:
        removals = Path(scratch) / "removals.nsh"
        removals.write_text(removal_script(folder), encoding="utf-8-sig")
        values = {
            "VERSION": version,
            "FOLDER": folder,
            "OUTPUT": installer,
            "REMOVALS": removals,
            "ICON": HERE / "icon.ico",
        }
        defines = [f"-D{name}={value}" for name, value in values.items()]
        # The Windows edition of NSIS has only 32-bit parts; the Linux one, used for trials, needs 64.
        target = ["-XTarget amd64-unicode"] * (os.name != "nt")
        subprocess.run([makensis, "-V2", *target, *defines, str(HERE / "windows" / "rotable.nsi")], check=True)
    return [installer, Path(archive)]
