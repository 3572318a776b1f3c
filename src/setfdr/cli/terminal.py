"""Notices and errors on standard error."""

import errno
import logging
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import ParamSpec

import typer

from setfdr.errors import InputError, SetfdrWarning
from setfdr.notices import logger

Arguments = ParamSpec("Arguments")

FAILED, BAD_INPUT = 1, 2


class _NoticePrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"{'Warning' if getattr(record, 'warning', False) else 'Note'}: {record.getMessage()}")


def tell(text: str) -> None:
    # Looked up each time, because a progress bar swaps standard error to stay below the text.
    with suppress(OSError):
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
            sys.stdout.flush()
        except InputError as error:
            tell(f"Error: {error}")
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            tell(
                "Error: Out of memory. Give it more, or ask for less: --members enriched, fewer"
                " collections at once, or a matrix as sparse h5ad."
            )
            raise typer.Exit(FAILED) from None
        except OSError as error:
            if error.errno == errno.EPIPE:
                raise  # the reader has seen enough, as `head` does, and typer ends quietly
            tell(f"Error: {_system_fault(error)}")
            raise typer.Exit(FAILED) from None
        finally:
            logger.removeHandler(printer)
            logger.setLevel(level)

    return run


def _system_fault(error: OSError) -> str:
    if error.filename or error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"{error.filename or 'The system refused'}: {error.strerror or error}."
    # Python would flush what is left once more as it ends, and fail with a traceback.
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return (
        f"Cannot write to standard output: {error.strerror}. Send it elsewhere. A result folder is"
        " written before anything is printed."
    )
