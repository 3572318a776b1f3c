"""Run one job, unless its folder holds the result of the same inputs, options and method."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from filelock import FileLock

from setfdr import notices
from setfdr.batches.jobs import Job, analysis_of, keywords_of
from setfdr.enrichment.analysis import METHOD_VERSION
from setfdr.errors import InputError, listing
from setfdr.io.folder import result_manifest
from setfdr.sets.collection import GeneSets, provenance
from setfdr.sets.source import collections
from setfdr.text.files import existing_file

_LOCKS = ".locks"


@dataclass(frozen=True)
class Outcome:
    job: Job
    error: str = ""
    reused: bool = False
    outdated: bool = False
    """Whether it replaced a result of another version of the method."""


def run_job(job: Job, sets: Sequence[GeneSets], batch_folder: Path, n_threads: int) -> Outcome:
    """Any failure becomes the outcome's `error`."""
    try:
        if not batch_folder.is_dir():
            raise InputError(
                f"This worker cannot see {batch_folder}. Use a file system that all workers share."
            )
        with notices.silenced(), _alone(batch_folder / _LOCKS / job.folder):
            return _run(job, sets, batch_folder / job.folder, n_threads)
    except InputError as error:
        return Outcome(job, str(error))
    except Exception as error:
        return Outcome(job, f"{type(error).__name__}: {error}")


def _run(job: Job, shared_sets: Sequence[GeneSets], folder: Path, n_threads: int) -> Outcome:
    keywords = keywords_of(job)
    analyse, data, usable = analysis_of(keywords)
    if ("groupby" if data == "expression" else "scores") not in keywords:
        raise InputError("The job needs expression and groupby, or scores alone. Fill in its row.")
    if unfit := sorted(set(keywords) - usable):
        raise InputError(f"A job on {data} has no use for {listing(unfit)}. Empty those cells.")
    with notices.collecting() as gathered:
        sets = collections(keywords.pop("sets", list(shared_sets)), keywords.get("signed"))
    fingerprint = _fingerprint(keywords, sets)
    earlier = _params_of_whole_result(folder)
    outdated = bool(earlier) and earlier.get("method_version") != METHOD_VERSION
    if not outdated and earlier.get("batch", {}).get("fingerprint") == fingerprint:
        return Outcome(job, reused=True)
    source, formats = keywords.pop(data), keywords.pop("format", ())
    result = analyse(source, sets, **keywords, n_jobs=n_threads, progress=False)
    result.notices[:0] = gathered
    result.params["batch"] = {"job": job.name, "fingerprint": fingerprint}
    result.write(folder, formats=formats)
    return Outcome(job, outdated=outdated)


def _fingerprint(keywords: dict[str, Any], sets: Sequence[GeneSets]) -> str:
    """Files count by their content, so moving or touching one changes nothing."""

    def content(value: Any) -> Any:
        if isinstance(value, Path):
            with existing_file(value).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        if isinstance(value, pd.Series | pd.DataFrame):
            return value.to_csv()
        if isinstance(value, Mapping):
            return [[str(key), content(each)] for key, each in value.items()]
        if isinstance(value, list | tuple | np.ndarray | pd.Index):
            return list(map(content, value))
        if not pd.api.types.is_scalar(value):
            raise InputError(
                f"A job cannot tell whether a {type(value).__name__} has changed. Give a file."
            )
        return str(value)

    recipe = {**keywords, "sets": [[each.name, provenance(each)["sha256"]] for each in sets]}
    return hashlib.sha256(json.dumps(content(dict(sorted(recipe.items())))).encode()).hexdigest()


def _params_of_whole_result(folder: Path) -> dict[str, Any]:
    """Empty if the folder holds no result, or only a part of one."""
    try:
        manifest = result_manifest(folder)
    except InputError:
        return {}
    sizes = {
        name: (folder / name).stat().st_size
        for name in manifest["files"]
        if (folder / name).is_file()
    }
    return manifest["params"] if sizes == manifest["files"] else {}


@contextmanager
def _alone(lock: Path) -> Iterator[None]:
    """A cluster's worker may still be at a job whose batch was killed and has started again."""
    lock.parent.mkdir(exist_ok=True)
    with ExitStack() as held:
        with suppress(NotImplementedError):  # some cluster file systems have no locks
            held.enter_context(FileLock(lock))
        yield
