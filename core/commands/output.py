"""Where a command's results and remarks go."""

import os
import sys
from pathlib import Path

from core.basics.errors import FileError
from core.basics.report import Table
from core.basics.units import whole
from core.files.export import as_text, write_table


def remark(text: str) -> None:
    print(f"rotable: {text}", file=sys.stderr)


def _print(text: str) -> None:
    try:  # as bytes, so that no console code page can mangle a name
        sys.stdout.buffer.write(text.encode(errors="replace"))
        sys.stdout.buffer.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python reports it again at exit
        cause = "the program reading it has stopped" if isinstance(error, BrokenPipeError) else error.strerror
        raise FileError(f"The output was not all written: {cause}.") from None


def deliver(table: Table, out: Path | None) -> int:
    """Write the table, and give the exit code that its rows call for."""
    if out:
        write_table(out, table)
    else:
        _print(as_text(table))
    cells = {
        name: list(each.values) for each in table.columns if (name := each.name or each.label) in ("status", "message")
    }
    failed = cells.get("status", []).count("error")
    if failed:
        remark(
            f"{whole(failed)} of {whole(table.row_count)} rows have no answer. "
            f"{cells['message'][cells['status'].index('error')]}"
        )
    return 1 if failed else 0
