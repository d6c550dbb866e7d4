"""What the build refuses, and the notices that it ships. .ci/check-bundle tries the frozen program itself."""

import json
import runpy
from pathlib import Path

import pytest

from core.manual.help_pages import about_page, licences

PACKAGING = Path(__file__).parents[2] / "packaging"
contents = runpy.run_path(str(PACKAGING / "contents.py"))
qt_notices = runpy.run_path(str(PACKAGING / "qt_notices.py"))
READERS = ["xlrd", "html.parser", "xml.parsers.expat"]


@pytest.mark.parametrize("name", ["python_calamine", "python_calamine/_python_calamine.pyd"])
def test_the_build_stops_if_calamine_is_frozen(name):
    contents["check_modules"](READERS)
    with pytest.raises(SystemExit, match="for the tests only"):
        contents["check_modules"]([*READERS, name])


@pytest.mark.parametrize("reader", READERS)
def test_the_build_stops_if_a_reader_is_not_frozen(reader):
    with pytest.raises(SystemExit, match=reader):
        contents["check_modules"](set(READERS) - {reader})


@pytest.mark.parametrize(
    ("name", "credits"),
    [
        ("Qt-third-party", ["The FreeType Project LICENSE", "HarfBuzz", "PCRE2", "MD4C", "LibPNG", "UNICODE LICENSE"]),
        ("Qt-ICU", ["Unicode, Inc."]),
        ("Qt-Svg", ["2002 USC/Information Sciences Institute", "Permission to use"]),
        ("Qt-Wintab", ["LCS/Telegraphics", "may be freely used"]),
        ("Python-third-party", ["Thai Open Source Software Center", "libmpdec"]),
    ],
)
def test_about_lists_the_code_inside_qt_and_python(name, credits):
    assert f"[{name}]({name})" in about_page("6")
    text = licences()[name].read_text(encoding="utf-8")
    assert [credit for credit in credits if credit not in text] == []


def test_qts_notices_are_copied_for_the_shipped_parts_only(tmp_path):
    common = {"QDocModule": "qtgui", "License": "Made-up", "LicenseId": "Made-up"}
    parts = [
        common | {"Id": "own", "Name": "Own", "Copyright": ["(c) Ann", "(c) Bo"], "LicenseFile": "COPYING"},
        common | {"Id": "plain", "Name": "Plain", "Copyright": "(c) Cy"},
        common | {"Id": "android-style", "Name": "Phone"},
        common | {"Id": "cookies", "Name": "Cookies", "QDocModule": "qtnetwork"},
    ]
    files = {
        "src/qt_attribution.json": json.dumps(parts),
        "src/COPYING": "  Its own\n  terms.\n",
        "LICENSES/Made-up.txt": "Common terms.",
        "LICENSES/FTL.txt": "Font terms.",
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    text = qt_notices["notices_from"](tmp_path)
    for copied in ("(c) Ann\n(c) Bo", "\n  Its own\n  terms.\n", "(c) Cy", "Common terms.", "Font terms."):
        assert copied in text
    assert "Phone" not in text
    assert "Cookies" not in text
