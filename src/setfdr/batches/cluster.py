"""Jobs on a Dask cluster."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from setfdr import notices
from setfdr.batches.jobs import Job
from setfdr.batches.local import DIED
from setfdr.batches.worker import Outcome, run_job
from setfdr.errors import InputError
from setfdr.sets.collection import GeneSets


def run_on_cluster(
    jobs: Sequence[Job], sets: Sequence[GeneSets], folder: Path, scheduler: Any
) -> Iterator[Outcome]:
    """Dask itself moves the jobs of a lost worker to another."""
    with _connected(scheduler) as client:
        from distributed import KilledWorker, as_completed

        if not client.nthreads():
            notices.note("The cluster has no workers yet. The batch waits for them.")
        # Unlike scattered data, the result of a task can be made again if its worker dies.
        shared = client.submit(_Shipment(sets).open, pure=False)
        futures = {client.submit(run_job, job, shared, folder, 1, pure=False): job for job in jobs}
        try:
            for future in as_completed(futures, loop=client.loop):
                if future.cancelled():
                    raise InputError(
                        "The scheduler is gone, or has cancelled the jobs. Start the batch again to"
                        " resume."
                    )
                error = future.exception()
                if error is None:
                    yield future.result()
                else:
                    yield Outcome(
                        futures[future], DIED if isinstance(error, KilledWorker) else repr(error)
                    )
                del futures[future]
        finally:
            if futures and client.status == "running":
                client.cancel(list(futures))


class _Shipment:
    """Dask would look inside a list of mappings for tasks; it does not look inside this."""

    def __init__(self, sets: Sequence[GeneSets]) -> None:
        self._sets = sets

    def open(self) -> Sequence[GeneSets]:
        return self._sets


@contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask. Install setfdr with its extra 'dask'.") from None
    if isinstance(scheduler, Client):
        yield scheduler
        return
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {scheduler} ({error}). Give the address that `dask"
            " scheduler` prints."
        ) from None
    with client:
        yield client
