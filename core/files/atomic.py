"""Writing a file so that a failure leaves the old one whole."""

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from core.basics.errors import FileError


def write_whole(path: Path, content: bytes) -> None:
    spare = None
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(content)
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "it is read-only")
        spare = target.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
        with spare.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, spare)
        spare.replace(target)
    except OSError as error:
        if spare:
            with suppress(OSError):
                spare.unlink()
        raise FileError(
            f"{path} was not written: {error.strerror or error}. "
            "If another program has it open, close it there, or choose another place."
        ) from None


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > most
            content = b"" if too_large else file.read(most + 1)
    except OSError as error:
        raise FileError(f"{path} can't be read: {error.strerror or error}.") from None
    if too_large or len(content) > most:
        raise FileError(f"{path.name} is larger than the limit of {most // 10**6} MB.")
    return content
