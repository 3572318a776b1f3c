"""Time a call here, or in a process of its own for its peak memory."""

import resource
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np


def seconds(call: Callable[[], object]) -> float:
    started = perf_counter()
    call()
    return perf_counter() - started


def median_seconds(*calls: Callable[[], object], rounds: int = 5) -> list[float]:
    """The calls take turns after one round to warm up, so that drift hits them all alike."""
    times = [[seconds(call) for call in calls] for _ in range(rounds + 1)]
    return np.median(times[1:], axis=0).tolist()


def in_new_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """What the function returns, and the peak memory of its whole process in GB."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()


def _with_peak(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    outcome = function(*arguments)
    status = Path("/proc/self/status")
    # On Linux, getrusage carries over the peak of the parent.
    if status.exists() and "VmHWM:" in (text := status.read_text()):
        return outcome, int(text.partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
    return outcome, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9
