"""Things a user should know. Each is logged, and kept in the result of the run that made it."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from inspect import currentframe
from pathlib import Path

from setfdr.errors import SetfdrWarning

logger = logging.getLogger("setfdr")

_PACKAGE = str(Path(__file__).parent)
_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("notices", default=())
_silent = ContextVar("silent", default=False)


class Warned(str):
    """A gathered notice that was a warning."""


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather the notices given inside the block. An outer block sees them too."""
    gathered: list[str] = []
    token = _collectors.set((*_collectors.get(), gathered))
    try:
        yield gathered
    finally:
        _collectors.reset(token)


@contextmanager
def silenced() -> Iterator[None]:
    """Keep the block's notices from the log, from warnings, and from any outer `collecting`."""
    silent, collectors = _silent.set(True), _collectors.set(())
    try:
        yield
    finally:
        _collectors.reset(collectors)
        _silent.reset(silent)


def note(text: str) -> None:
    """Record a routine step, as a log line."""
    if _is_new(text):
        logger.info(text)


def warn(text: str) -> None:
    """Record something that may need action, as a log line and a Python warning."""
    if _is_new(Warned(text)):
        logger.info(text, extra={"warning": True})
        warnings.warn(text, SetfdrWarning, stacklevel=_level_of_caller())


def _is_new(text: str) -> bool:
    """Hand `text` to the collectors, and say whether it should also be announced."""
    collectors = _collectors.get()
    lacking = [gathered for gathered in collectors if text not in gathered]
    for gathered in lacking:
        gathered.append(text)
    return len(lacking) == len(collectors) and not _silent.get()


def _level_of_caller() -> int:
    """The stack level of the user's own line, so that the warning points there."""
    frame, level = currentframe(), 0
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
