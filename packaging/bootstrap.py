"""Sets up a checkout with nothing but Python and pip, then opens the program or runs its tests.

python packaging/bootstrap.py run [ARGUMENT]...
python packaging/bootstrap.py test [PYTEST ARGUMENT]...
python packaging/bootstrap.py setup
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

# Debian's names for what Qt needs from the system, with or without a real window.
QT_LIBRARIES = (
    "libegl1",
    "libgl1",
    "libglib2.0-0",
    "libdbus-1-3",
    "libxkbcommon0",
    "libfontconfig1",
    "fonts-dejavu-core",
    "libxkbcommon-x11-0",
    "libx11-xcb1",
    "libxcb-cursor0",
    "libxcb-icccm4",
    "libxcb-image0",
    "libxcb-keysyms1",
    "libxcb-randr0",
    "libxcb-render-util0",
    "libxcb-shape0",
    "libxcb-sync1",
    "libxcb-xfixes0",
)


def install_system_packages(names: tuple[str, ...]) -> None:
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return
    listing = ["dpkg-query", "-W", "-f", "${db:Status-Status} ${Package} ${Provides}\n"]
    lines = subprocess.run(listing, capture_output=True, text=True).stdout.replace(",", " ").splitlines()
    present = {word for line in lines if line.startswith("installed") for word in line.split()}
    missing = [name for name in names if name not in present]
    if not missing:
        return
    print("Installing system packages:", *missing, flush=True)
    apt = ["sudo"] * (os.geteuid() != 0) + ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    try:
        subprocess.run([*apt, "update"], check=False)
        subprocess.run(
            [*apt, "install", "-y", "--no-install-recommends", *missing], check=True, stdout=subprocess.DEVNULL
        )
    except (OSError, subprocess.CalledProcessError):
        print("That failed. If the window does not open, have these installed:", *missing, file=sys.stderr)


def install_python_packages(with_tools: bool) -> None:
    import tomllib  # here, so that an old Python reaches the message in main()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["dev"] * with_tools
    pins = ROOT / "constraints.txt"
    done = ENVIRONMENT / f"installed-{hashlib.sha256(repr(wanted).encode() + pins.read_bytes()).hexdigest()[:12]}"
    if done.exists():
        return
    print("Installing Python packages into .venv; this takes a minute, once.", flush=True)
    venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", pins.name]
    subprocess.run([*pip, *wanted], check=True, cwd=ROOT)
    done.touch()


def main() -> int:
    task, *arguments = sys.argv[1:] or [""]
    if task not in ("run", "test", "setup") or sys.hexversion < 0x030B0000:
        print(__doc__, "It needs Python 3.11 or later.", file=sys.stderr)
        return 2
    has_venv = importlib.util.find_spec("ensurepip") is not None
    install_system_packages(QT_LIBRARIES + ("python3-venv",) * (not has_venv))
    try:
        install_python_packages(with_tools=task != "run")
    except subprocess.CalledProcessError:
        print("The Python packages could not be installed; pip's reason is above.", file=sys.stderr)
        return 2
    if task == "run":
        return subprocess.run([str(PYTHON), str(ROOT / "main.py"), *arguments]).returncode
    if task == "test":
        return subprocess.run([str(PYTHON), "-m", "pytest", "-q", "-n", "2", *arguments], cwd=ROOT).returncode
    return 0


if __name__ == "__main__":
    sys.exit(main())
