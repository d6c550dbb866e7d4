"""The .deb and the portable archive."""

import platform
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from notices import debian_package_of

HERE = Path(__file__).resolve().parent


def _output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def _dependencies(folder: Path) -> str:
    """Read from the binaries themselves, so that the list can't fall behind."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    binaries = [path for path in files if ".so" in path.name and "cups" not in path.name]  # printing is optional
    headers = _output("objdump", "-p", folder / "rotable", *binaries)
    needed = set(re.findall(r"NEEDED\s+(\S+)", headers)) - {path.name for path in files}
    system = dict(re.findall(r"(\S+) \(.*64.*\) => (\S+)", _output("/sbin/ldconfig", "-p")))
    packages = {debian_package_of(Path(system[name])) for name in needed} - {"libc6"}
    glibc = max(int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", headers))
    return ", ".join((f"libc6 (>= 2.{glibc})", *sorted(packages), "fonts-dejavu-core"))


def _deb(folder: Path, version: str) -> Path:
    architecture = _output("dpkg", "--print-architecture").strip()
    deb = folder.parent / f"rotable_{version}_{architecture}.deb"
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        shutil.copytree(folder, root / "opt/rotable", symlinks=True)
        for source, target in (
            ("linux/rotable.desktop", "applications/rotable.desktop"),
            ("linux/rotable.xml", "mime/packages/rotable.xml"),
            ("../resources/icon.png", "icons/hicolor/256x256/apps/rotable.png"),
            ("../resources/icon.svg", "icons/hicolor/scalable/apps/rotable.svg"),
            ("linux/copyright", "doc/rotable/copyright"),
        ):
            (root / "usr/share" / target).parent.mkdir(parents=True)
            shutil.copyfile(HERE / source, root / "usr/share" / target)
        (root / "usr/bin").mkdir()
        (root / "usr/bin/rotable").symlink_to("/opt/rotable/rotable")
        control = (
            (HERE / "linux/control")
            .read_text(encoding="utf-8")
            .format(
                version=version,
                architecture=architecture,
                depends=_dependencies(folder),
                size=_output("du", "-sk", root).split()[0],
            )
        )
        (root / "DEBIAN").mkdir()
        (root / "DEBIAN/control").write_text(control, encoding="utf-8")
        _output("chmod", "-R", "u=rwX,go=rX", root)
        _output("dpkg-deb", "--root-owner-group", "-Zxz", "--build", root, deb)
    return deb


def build(folder: Path, version: str) -> list[Path]:
    archive = folder.parent / f"rotable-{version}-linux-{platform.machine()}.tar.xz"
    _output("tar", "--owner=0", "--group=0", "-I", "xz -T0", "-cf", archive, "-C", folder.parent, folder.name)
    return [_deb(folder, version), archive]
