"""Write a folder's files all or not at all.

The files are made in a hidden folder. One rename marks them as complete, and they then move up. If
the process dies while they move, the next reader or writer finishes the move.
"""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from setfdr.errors import InputError, listing
from setfdr.text.files import FilePath

MANIFEST = "run.json"

_WRITING, _COMPLETE = ".setfdr-writing-", ".setfdr-complete"


def check_writable(folder: FilePath, kind: str, names: Iterable[str]) -> None:
    """Refuse a folder where these files cannot be written, or would replace someone else's."""
    path = Path(folder).expanduser()
    existing = next(
        parent for parent in (path.absolute(), *path.absolute().parents) if os.path.lexists(parent)
    )
    if not existing.is_dir():
        raise InputError(f"{existing} is a file. Name a folder for the result.")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"{existing}: no permission to write there. Name another folder.")
    _finish(path)
    ours, earlier = _earlier_files(path), _manifest(path).get("format")
    if ours and earlier != kind:
        raise InputError(
            f"{folder} holds a {earlier}, which a {kind} would replace. Name another folder."
        )
    if foreign := [
        name
        for name in dict.fromkeys([*names, MANIFEST])
        if (path / name).exists() and name not in ours
    ]:
        raise InputError(
            f"{folder} already holds {listing(foreign)}, not from setfdr. Name another folder."
        )


@contextmanager
def staged(folder: FilePath, manifest: dict[str, Any]) -> Iterator[Path]:
    """Yields the folder to write to. Its files and `manifest` replace an earlier result's."""
    path = Path(folder).expanduser()
    check_writable(path, manifest["format"], [])
    is_new = not path.exists()
    try:
        path.mkdir(parents=True, exist_ok=True)
        for abandoned in path.glob(f"{_WRITING}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_WRITING, dir=path) as scratch:
            stage = Path(scratch) / "files"
            stage.mkdir()
            yield stage
            sizes = {file.name: file.stat().st_size for file in sorted(stage.iterdir())}
            check_writable(path, manifest["format"], sizes)
            text = json.dumps({**manifest, "files": sizes}, indent=2, allow_nan=False)
            (stage / MANIFEST).write_text(text + "\n", encoding="utf-8")
            stage.rename(path / _COMPLETE)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {error.strerror}. Free some space, or name another folder."
        ) from None
    finally:
        _finish(path)
        if is_new:
            with suppress(OSError):
                path.rmdir()  # succeeds only if nothing was written


def write_file(path: FilePath, content: bytes) -> None:
    """Write one file whole or not at all."""
    target = Path(path).expanduser()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=_WRITING, dir=target.parent) as scratch:
            (Path(scratch) / "file").write_bytes(content)
            (Path(scratch) / "file").replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Name another place.") from None


def read_manifest(folder: FilePath, kind: str, newest_version: int) -> dict[str, Any]:
    """The manifest of a folder of this `kind`, in a version that this release can read."""
    path = Path(folder).expanduser()
    _finish(path)
    manifest = _manifest(path)
    if manifest.get("format") != kind:
        raise InputError(
            f"{folder} holds no {kind}: its {MANIFEST} is missing or damaged. Name the folder that"
            " was written."
        )
    check_version(manifest.get("format_version"), newest_version, str(folder))
    return manifest


def check_version(version: Any, newest: int, place: str) -> None:
    if version not in range(1, newest + 1):
        raise InputError(
            f"{place} has format version {version}, and this setfdr reads up to {newest}. Upgrade"
            " setfdr."
        )


def _finish(path: Path) -> None:
    complete = path / _COMPLETE
    if not complete.is_dir():
        return
    if (complete / MANIFEST).exists():
        names = _manifest(complete)["files"]
        for outdated in _earlier_files(path) - {MANIFEST, *names}:
            (path / outdated).unlink(missing_ok=True)
        for name in [*names, MANIFEST]:
            with suppress(FileNotFoundError):
                (complete / name).replace(path / name)
    shutil.rmtree(complete, ignore_errors=True)


def _earlier_files(path: Path) -> set[str]:
    manifest = _manifest(path)
    if not str(manifest.get("format")).startswith("setfdr"):
        return set()
    return {MANIFEST, *(name for name in manifest.get("files", []) if Path(name).name == name)}


def _manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((path / MANIFEST).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) else {}
