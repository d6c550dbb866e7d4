"""Where the shipped files are: the same place in a checkout, a wheel and a frozen build."""

from pathlib import Path

RESOURCES = Path(__file__).resolve().parents[2] / "resources"
