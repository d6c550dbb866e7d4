"""Writes resources/licences/Qt-third-party.txt from Qt's own attribution files. Run it when Qt's pin changes.

python packaging/qt_notices.py FOLDER      the unpacked source of qtbase, such as qtbase-everywhere-src-6.11.2
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

NOTICES = Path(__file__).resolve().parent.parent / "resources" / "licences" / "Qt-third-party.txt"

# Qt files the code of its platform plugins under qtgui.
_MODULES = ("qtcore", "qtgui", "qtwidgets", "qtprintsupport", "qtdbus", "qtopengl")
# For other systems, or in plugins that contents.py leaves out.
_NOT_SHIPPED = re.compile("android.*|.*wayland.*|cocoa-platform-plugin|qeventdispatcher_cf|dejayvu|libjpeg")
# FreeType's LICENSE.txt only points to this text.
_ALSO_NEEDED = ("FTL",)


def _listed(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _section(title: str, *texts: str) -> str:
    return "\n\n".join((f"{'=' * 78}\n{title}\n{'=' * 78}", *(text.strip("\n") for text in texts if text)))


def _shipped_parts(source: Path) -> list[tuple[Path, dict[str, Any]]]:
    parts = []
    for path in sorted(source.glob("src/**/qt_attribution.json")):
        content = json.loads(path.read_text(encoding="utf-8"), strict=False)
        for part in content if isinstance(content, list) else [content]:
            if part["QDocModule"] in _MODULES and not _NOT_SHIPPED.fullmatch(part["Id"]):
                parts.append((path.parent, part))
    return parts


def notices_from(source: Path) -> str:
    sections = []
    common = set(_ALSO_NEEDED)
    for folder, part in _shipped_parts(source):
        credit = _listed(part.get("Copyright", []))
        if "CopyrightFile" in part:
            credit.append((folder / part["CopyrightFile"]).read_text(encoding="utf-8"))
        files = _listed(part.get("LicenseFiles") or part.get("LicenseFile", []))
        texts = [(folder / name).read_text(encoding="utf-8") for name in files]
        if not texts:
            common.update(re.split(" OR | AND ", part["LicenseId"]))
            texts = [f"The text of {part['LicenseId']} is at the end of this file."]
        sections.append(_section(part["Name"], "\n".join(credit), f"Licence: {part['License']}", *texts))
    for name in sorted(common):
        sections.append(_section(name, (source / "LICENSES" / f"{name}.txt").read_text(encoding="utf-8")))
    opening = (
        "Code from others inside the Qt libraries and plugins that Rotable carries. Not every part is in every\n"
        f"system's build. The credits and licence texts are copied from {source.name}."
    )
    return "\n\n\n".join((opening, *sections)) + "\n"


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1], "LICENSES").is_dir():
        raise SystemExit(__doc__)
    NOTICES.write_text(notices_from(Path(sys.argv[1]).resolve()), encoding="utf-8", newline="\n")
