"""What a brief says of its own origin, and which parts it has. A project remembers these."""

from dataclasses import dataclass

LONGEST_FIELD = 120


@dataclass(frozen=True)
class Cover:
    unit: str = ""
    date: str = ""  # empty: the day on which it is made
    marking: str = ""  # at the head and foot of every page
    prepared_by: str = ""
    approved_by: str = ""
    with_simulation: bool = True
    with_improvements: bool = False
    with_inputs: bool = True
    with_method: bool = True
