"""What the user settles where a file leaves its reading in doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from core.basics.errors import FileError
from core.basics.numbers import first_quoted, tidy
from core.files.headers import HeaderReader, Match


@dataclass(frozen=True)
class Choices:
    decimal: str | None = None
    skip_hidden: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)  # by heading or number: the input, perhaps with a unit
    one_currency: bool = False  # whatever signs and codes the file has

    def matches(self, reader: HeaderReader, header: Sequence[str]) -> dict[int, Match]:
        """For the columns of this header that the user has spoken of."""
        said, found = {tidy(heading): text for heading, text in self.columns.items()}, {}
        for place, heading in enumerate(header):
            text = said.get(tidy(heading)) if heading else None
            if (text := said.get(f"#{place + 1}", text)) is None:
                continue
            name, _, unit = text.strip().partition(" ")
            if name and name not in reader.parameters:
                raise FileError(f"--column: {name} is not known. Give one of {', '.join(reader.parameters)}, or none.")
            found[place] = reader.read_as(unit or heading, name)
        return found

    def check_found(self, headers: Sequence[Sequence[str]]) -> None:
        known = {
            key for header in headers for place, text in enumerate(header) for key in (tidy(text), f"#{place + 1}")
        }
        if absent := [heading for heading in self.columns if tidy(heading) not in known]:
            raise FileError(f"--column: the file has no column {first_quoted(absent)}.")


NO_CHOICES = Choices()


def column_flag(header: Sequence[str], place: int, name: str) -> str:
    """The words that tell the user how to say what a column holds."""
    heading = header[place] or f"#{place + 1}"
    return f'Say whether it is (--column "{heading}={name}") or is not (--column "{heading}=").'
