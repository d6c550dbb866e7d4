"""The help pages, with their tables of inputs filled in from the declarations."""

import re
from pathlib import Path

from core.basics.units import Units, rounded
from core.data.meanings import outputs_of
from core.manual.resources import RESOURCES
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter
from core.version import VERSION


def _condition(declared: Parameter) -> str:
    used = f"Used when `{declared.when[0]}` is {' or '.join(declared.when[1:])}." if declared.when else ""
    choices = f"One of {', '.join(f'`{name}`' for name in declared.choices)}." if declared.choices else ""
    default = rounded(declared.default) if isinstance(declared.default, int | float) else declared.default
    empty = "" if declared.required else f"Empty: {declared.assumed or declared.if_empty or default or 'none'}."
    limit = f"Up to {rounded(declared.high)}." if declared.quantity and 1 < declared.high < 1e12 else ""
    rules = f"Worked out as {', or '.join(rule.words for rule in declared.rules)}." if declared.rules else ""
    excuses = [f"`{name}` is {value}" for name, value in filter(None, (declared.unless, declared.or_unless))]
    needless = f"Not needed when {' or '.join(excuses)}." if excuses else ""
    needless = f"Read only where `{declared.only_with}` is given." if declared.only_with else needless
    source = "Read only to work out another input." * declared.is_source
    return " ".join(part for part in (declared.help, source, choices, limit, used, rules, needless, empty) if part)


def columns_table(model: AnyModel) -> str:
    units = Units("time unit" if model.has_time_unit else model.time_unit, "money")
    lines = ["| Input | Column in files | In the paper | Meaning |", "|---|---|---|---|"]
    for each in model.inputs.values():
        heading = each.heading(Units("time unit", "money") if each.is_source else units)
        lines.append(f"| {heading} | `{each.name}` | {each.symbol} | {_condition(each)} |")
    lines += ["", "| Result | Column in files |", "|---|---|"]
    lines += [f"| {units.fill(each.label)} | `{each.name}` |" for each in outputs_of(model)]
    return "\n".join(lines)


def page_text(name: str) -> str:
    return (RESOURCES / "help" / f"{name}.md").read_text(encoding="utf-8")


def model_page(model: AnyModel) -> str:
    return page_text(model.name).replace("<!-- columns -->", columns_table(model))


def method_of(model: AnyModel) -> str:
    return re.split(r"^## ", page_text(model.name).partition("## Method\n")[2], flags=re.MULTILINE)[0].strip()


def licences() -> dict[str, Path]:
    return {
        path.stem: path for path in sorted((RESOURCES / "licences").glob("*.txt"), key=lambda each: each.stem.lower())
    }


def about_page(qt_version: str) -> str:
    links = "\n".join(f"- [{name}]({name})" for name in licences())
    return (
        page_text("about")
        .replace("<!-- version -->", VERSION)
        .replace("<!-- qt -->", qt_version)
        .replace("<!-- licences -->", links)
    )
