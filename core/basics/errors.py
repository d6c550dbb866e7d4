"""Faults that are the user's to mend. Their text is shown as it stands."""

from collections.abc import Sequence


class InputError(Exception):
    """A case that can't be solved. `row` counts from 0 within the rows solved together."""

    def __init__(self, reason: str, field: str | None = None, row: int | None = None) -> None:
        super().__init__(reason)
        self.reason = reason
        self.field = field
        self.row = row


class InputErrors(Exception):
    """Every fault of a form, so that all bad fields can be marked at once."""

    def __init__(self, errors: Sequence[InputError]) -> None:
        super().__init__(" ".join(error.reason for error in errors))
        self.errors = tuple(errors)


class FileError(Exception):
    """A file or a call that is unusable as a whole."""
