"""From launch to the first paint, and to the first answer, beside a bare window."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.screen import ROOT, screen

BARE = Path(__file__).with_name("bare_window.py")
ADVICE_GROUND = 0xE3EEFA


def _launch(command, environment, pixels, wants_answer):
    column, moments = pixels[:, 900], []
    start = time.perf_counter()
    with subprocess.Popen(command, env=environment) as program:
        for seen in (lambda: column[400] & 0xFFFFFF, lambda: np.any(column & 0xFFFFFF == ADVICE_GROUND))[
            : 1 + wants_answer
        ]:
            while not seen():
                assert program.poll() is None
                time.sleep(0.002)
            moments.append(time.perf_counter() - start)
        program.kill()
    while np.any(column & 0xFFFFFF):
        time.sleep(0.01)
    return moments


def _rows(ours, bare):
    with screen() as (environment, pixels):
        Path(environment["ROTABLE_HOME"], "settings.ini").write_text("[General]\ntab=base-spares\n")
        rounds = [
            _launch(bare, environment, pixels, False) + _launch(ours, environment, pixels, True) for _ in range(9)
        ]
    base, paint, answer = map(statistics.median, zip(*rounds, strict=True))
    for name, took, aim in (("first paint", paint, 1.5), ("first answer on screen", answer, 2)):
        yield (
            name,
            f"{took:.2f} s",
            f"{base:.2f} s",
            f"{took / base:.2f}",
            f"{aim}",
            "met" if took <= aim * base else "missed",
        )


def measure():
    yield "From a checkout, launch to", "Ours", "Bare window", "Times as long", "Aim", ""
    yield from _rows([sys.executable, ROOT / "main.py"], [sys.executable, BARE])


def measure_frozen():
    yield "Frozen, launch to", "Ours", "Bare window", "Times as long", "Aim", ""
    with tempfile.TemporaryDirectory() as folder:
        for name, script in (("ours", ROOT / "main.py"), ("bare", BARE)):
            places = ["--distpath", f"{folder}/{name}", "--workpath", f"{folder}/work-{name}"]
            freeze = [sys.executable, "-m", "PyInstaller", *places, ROOT / "packaging/rotable.spec"]
            subprocess.run(
                freeze, env=os.environ | {"ROTABLE_FREEZE_SCRIPT": str(script)}, check=True, capture_output=True
            )
        yield from _rows([f"{folder}/ours/rotable/rotable"], [f"{folder}/bare/rotable/rotable"])
