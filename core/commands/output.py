"""Where a command's results and remarks go."""

import sys
from pathlib import Path

from core.files.export import as_text, write_table
from core.report import Table


def remark(text: str) -> None:
    print(f"rotable: {text}", file=sys.stderr)


def deliver(table: Table, out: Path | None) -> None:
    if out:
        write_table(out, table)
    else:  # as bytes, so that no console code page can mangle a name
        sys.stdout.buffer.write(as_text(table).encode(errors="replace"))
        sys.stdout.buffer.flush()
