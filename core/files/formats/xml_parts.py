"""Streaming XML through expat, from a zipped workbook or a plain file."""

import io
import zipfile
from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from core.basics.errors import FileError
from core.files.sheet import MOST_UNPACKED

Attributes = dict[str, str]


class _LocalNames(dict[str, str]):
    """Names without their prefix, which each writer chooses for itself."""

    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


def local(attributes: Attributes) -> Attributes:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


class Handler:
    """Subclasses say what to do as each element opens and closes. `text` gathers the characters while it is a list."""

    text: list[str] | None = None

    def opened(self, name: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def closed(self, name: str) -> None:
        """Most need to know only of openings."""

    def read(self, source: IO[bytes]) -> None:
        def refuse(*_: object) -> None:
            raise ValueError("it declares entities, which no spreadsheet does")

        def characters(text: str) -> None:
            if self.text is not None:
                self.text.append(text)

        parser, names, opened, closed = expat.ParserCreate(), _LocalNames(), self.opened, self.closed
        parser.buffer_text = True
        parser.EntityDeclHandler, parser.CharacterDataHandler = refuse, characters
        parser.StartElementHandler = lambda name, attributes: opened(names[name], attributes)
        parser.EndElementHandler = lambda name: closed(names[name])
        while block := source.read(1 << 18):
            parser.Parse(block, False)
        parser.Parse(b"", True)


class _Each(Handler):
    def __init__(self, visit: Callable[[str, Attributes], None]) -> None:
        self._visit = visit

    def opened(self, name: str, attributes: Attributes) -> None:
        self._visit(name, local(attributes))


class Archive:
    def __init__(self, name: str, content: bytes) -> None:
        self.name, self._zip = name, zipfile.ZipFile(io.BytesIO(content))
        self._members = {each.filename.replace("\\", "/").lower(): each for each in self._zip.infolist()}

    def __contains__(self, member: str) -> bool:
        return member.lower() in self._members

    def stream(self, member: str, handler: Handler) -> None:
        """Only what is read counts toward the limit."""
        if member not in self:
            raise ValueError(f"its part {member} is missing")
        entry = self._members[member.lower()]
        if entry.file_size > MOST_UNPACKED:
            limit = f"the limit of {MOST_UNPACKED // 10**6} MB"
            raise FileError(f"{self.name} has a part that unpacks to more than {limit}. Save it as CSV.")
        with self._zip.open(entry) as file:
            handler.read(file)

    def elements(self, member: str) -> list[tuple[str, Attributes]]:
        """Of a small part, in order. One that is absent has none."""
        found: list[tuple[str, Attributes]] = []
        if member in self:
            self.stream(member, _Each(lambda name, attributes: found.append((name, attributes))))
        return found
