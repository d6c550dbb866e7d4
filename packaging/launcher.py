"""Starts Rotable when it is installed from a wheel, where this file is rotable/__init__.py."""

import os
import sys


def run() -> int:
    sys.path.insert(0, os.path.dirname(__file__))
    from main import main

    return main()
