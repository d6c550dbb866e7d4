"""Measures speed and memory, and prints the tables of docs/speed.md."""

import argparse
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the program runs, and the same for the peers
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is compiled already

from tests.benchmarks import peers, real_size, start, tabs

PARTS = {
    "peers": peers.measure,
    "per-item": real_size.measure_per_item,
    "large": real_size.measure_large,
    "tenfold": real_size.measure_tenfold,
    "start": start.measure,
    "tabs": tabs.measure,
    "fleet": tabs.measure_fleet,
    "long-lists": tabs.measure_long_lists,
    "frozen-start": start.measure_frozen,
}

parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
for part in parser.parse_args().only:
    for number, row in enumerate(PARTS[part]()):
        print("|", " | ".join(row), "|" + f"\n{'|---' * len(row)}|" * (number == 0), flush=True)
    print()
