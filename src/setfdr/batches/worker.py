"""Run one job, unless its folder already holds the result of the same inputs and options."""

import hashlib
import inspect
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from setfdr import notices
from setfdr.api.enrich import enrich, enrich_scores
from setfdr.api.result import Enrichment
from setfdr.batches.jobs import Job
from setfdr.batches.options import keywords_of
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


def run_job(job: Job, sets: Sequence[GeneSets], batch_folder: Path, n_threads: int) -> Outcome:
    """Any failure becomes the outcome's `error`."""
    try:
        if not batch_folder.is_dir():
            raise InputError(
                f"This worker cannot see {batch_folder}. Use a file system that all workers share."
            )
        with notices.silenced(), _alone(batch_folder / _LOCKS / job.folder):
            return Outcome(job, reused=_run(job, sets, batch_folder / job.folder, n_threads))
    except InputError as error:
        return Outcome(job, str(error))
    except Exception as error:
        return Outcome(job, f"{type(error).__name__}: {error}")


def _run(job: Job, shared_sets: Sequence[GeneSets], folder: Path, n_threads: int) -> bool:
    keywords = keywords_of(job)
    with notices.collecting() as gathered:
        sets = collections(keywords.pop("sets", list(shared_sets)))
    fingerprint = _fingerprint(keywords, sets)
    if _is_current(folder, fingerprint):
        return True
    analyse, source = _analysis(keywords)
    result = analyse(source, sets, **keywords, n_jobs=n_threads, progress=False)
    result.notices[:0] = gathered
    result.params["batch"] = {"job": job.name, "fingerprint": fingerprint}
    result.write(folder)
    return False


def _analysis(keywords: dict[str, Any]) -> tuple[Callable[..., Enrichment], Any]:
    """The function that the job calls for, and its data, which is taken out of `keywords`."""
    from_matrix = "expression" in keywords
    if ("groupby" if from_matrix else "scores") not in keywords:
        raise InputError("The job needs expression and groupby, or scores alone. Fill in its row.")
    analyse: Callable[..., Enrichment] = enrich if from_matrix else enrich_scores
    source = keywords.pop("expression" if from_matrix else "scores")
    if unfit := set(keywords) - set(inspect.signature(analyse).parameters):
        kind = "with" if from_matrix else "without"
        raise InputError(
            f"A job {kind} an expression matrix has no use for {listing(sorted(unfit))}. Empty"
            " those cells."
        )
    return analyse, source


def _fingerprint(keywords: dict[str, Any], sets: Sequence[GeneSets]) -> str:
    """Files count by their content, so moving or touching one changes nothing."""

    def content(path: Path) -> str:
        with existing_file(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    recipe = {**keywords, "sets": [[each.name, provenance(each)["sha256"]] for each in sets]}
    return hashlib.sha256(json.dumps(recipe, sort_keys=True, default=content).encode()).hexdigest()


def _is_current(folder: Path, fingerprint: str) -> bool:
    try:
        manifest = result_manifest(folder)
    except InputError:
        return False
    sizes = {
        name: (folder / name).stat().st_size
        for name in manifest["files"]
        if (folder / name).is_file()
    }
    return (
        sizes == manifest["files"]
        and manifest["params"].get("batch", {}).get("fingerprint") == fingerprint
    )


@contextmanager
def _alone(lock: Path) -> Iterator[None]:
    """A cluster's worker may still be at a job whose batch was killed and has started again."""
    lock.parent.mkdir(exist_ok=True)
    with ExitStack() as held:
        with suppress(NotImplementedError):  # some cluster file systems have no locks
            held.enter_context(FileLock(lock))
        yield
