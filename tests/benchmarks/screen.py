"""A virtual screen whose pixels can be watched from outside the program."""

import os
import struct
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]


@contextmanager
def screen():
    """Gives the environment in which to start a program on it, and its pixels."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["-displayfd", "1", "-screen", "0", "1366x768x24", "-fbdir", folder, "-noreset", "-nocursor"]
        with subprocess.Popen(["Xvfb", *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
            try:
                display = f":{server.stdout.readline().decode().strip()}"
                image = Path(folder, "Xvfb_screen0")
                header = struct.unpack(">25I", image.read_bytes()[:100])
                pixels = np.memmap(image, np.uint32, "r", header[0] + 12 * header[19], (768, 1366))
                kept = {name: text for name, text in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
                yield kept | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb", "ROTABLE_HOME": folder}, pixels
            finally:
                server.terminate()
