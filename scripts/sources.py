"""Fetch the packages that the shipped data is cut from, without installing them."""

import gzip
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).parents[1]


def r_package(debian_package: str, scratch: Path) -> Path:
    """The folder of the R package inside a Debian package, given as NAME=VERSION."""
    folder = scratch / debian_package.partition("=")[0]
    folder.mkdir()
    subprocess.run(["apt-get", "download", debian_package], cwd=folder, check=True)
    subprocess.run(["dpkg-deb", "-x", next(folder.glob("*.deb")), folder], check=True)
    return next(folder.glob("usr/lib/R/site-library/*"))


def wheel(requirement: str, scratch: Path) -> Path:
    options = ["--no-deps", "--only-binary=:all:", "--python-version=3.11", "--quiet"]
    subprocess.run(
        [sys.executable, "-m", "pip", "download", *options, requirement], cwd=scratch, check=True
    )
    return next(scratch.glob("*.whl"))


def write_gzip(path: Path, lines: Iterable[str]) -> None:
    """With no time stamp, so that the same content gives the same bytes."""
    path.write_bytes(gzip.compress("".join(f"{line}\n" for line in lines).encode(), mtime=0))
