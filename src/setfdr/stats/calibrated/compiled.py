"""The decorator for hot loops."""

from collections.abc import Callable
from contextlib import suppress
from pickle import UnpicklingError
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first use, release the GIL, and keep the machine code for the next process."""
    options = {"nogil": True, "error_model": "numpy"}
    try:
        dispatcher = njit(function, cache=True, **options)
    except RuntimeError:
        # Neither the package nor the user's cache folder can be written to.
        return njit(function, **options)
    cache = getattr(dispatcher, "_cache", None)
    for step in ("load_overload", "save_overload"):
        if hasattr(cache, step):
            setattr(cache, step, _optional(getattr(cache, step)))
    return dispatcher


def _optional(step: Callable[..., Any]) -> Callable[..., Any]:
    """A full disk or a cut-off file in the cache only costs the time to compile."""

    def attempt(*arguments: Any) -> Any:
        with suppress(OSError, EOFError, UnpicklingError):
            return step(*arguments)
        return None

    return attempt
