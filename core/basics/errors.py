"""Faults that are the user's to mend. Their text is shown as it stands."""


class InputError(Exception):
    """A case that can't be solved. `row` counts from 0 within the rows solved together.

    `other_rows` are those that share in the fault, such as the rest of a loop.
    """

    def __init__(
        self, reason: str, field: str | None = None, row: int | None = None, other_rows: tuple[int, ...] = ()
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.field = field
        self.row = row
        self.other_rows = other_rows


class FileError(Exception):
    """A file or a call that is unusable as a whole."""
