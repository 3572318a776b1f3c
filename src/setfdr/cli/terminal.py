"""Notices and errors on standard error."""

import logging
import sys
import warnings
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import typer

from setfdr.errors import InputError, SetfdrWarning
from setfdr.notices import logger

Arguments = ParamSpec("Arguments")

BAD_INPUT = 2


class _NoticePrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"{'Warning' if getattr(record, 'warning', False) else 'Note'}: {record.getMessage()}")


def tell(text: str) -> None:
    # Looked up each time, because a progress bar swaps standard error to stay below the text.
    print(printable(text), file=sys.stderr)


def printable(text: str) -> str:
    """Users' names may hold control characters, which a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def reporting(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Print the command's notices, and end it on bad input with one message and status 2."""

    @wraps(command)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        printer, level = _NoticePrinter(), logger.level
        logger.addHandler(printer)
        logger.setLevel(logging.INFO)
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        try:
            with warnings.catch_warnings(action="ignore", category=SetfdrWarning):
                command(*args, **kwargs)
        except InputError as error:
            tell(f"Error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        finally:
            logger.removeHandler(printer)
            logger.setLevel(level)

    return run
