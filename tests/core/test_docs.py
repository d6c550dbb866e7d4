"""docs/columns.md is made from the declarations. Run this module to write it again."""

import re
from pathlib import Path

from core.manual.help_pages import columns_table
from core.models import MODELS

ROOT = Path(__file__).parents[2]
COLUMNS = ROOT / "docs" / "columns.md"


def columns_page():
    parts = [
        f"## {name}\n\nThe tab [{model.title}](../resources/help/{name}.md).\n\n{columns_table(model)}\n"
        for name, model in MODELS.items()
    ]
    return "\n".join(["# Columns\n\nMade from the models' declarations. Every row may also have `item`.\n", *parts])


def test_the_page_of_columns_is_up_to_date():
    assert COLUMNS.read_text(encoding="utf-8") == columns_page()


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("resources/help/*.md")):
        for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"


if __name__ == "__main__":
    COLUMNS.write_text(columns_page(), encoding="utf-8", newline="\n")
