"""A job's cells, as the keywords of `enrich`."""

import os
from pathlib import Path
from typing import Any

from setfdr.batches.jobs import OPTIONS, WORDED, Job
from setfdr.errors import InputError, quoted
from setfdr.text.numbers import NumberStyle

_PATHS = ("expression", "samples", "id_map")
_PATHS_OR_NAMES = ("scores", "sets")
_LISTS = ("covariates", "sets", "format")
_WHOLE = ("min_size", "max_size", "n_draws", "rng")
_NUMBERS = ("level", "max_spread", "correlation")
_SWITCHES = ("continuous", "use_raw")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def keywords_of(job: Job) -> dict[str, Any]:
    """Those that differ from the defaults. Files are Paths."""
    keywords = {name: _value(name, cell, job.base) for name, cell in job.cells.items()}
    return {
        name: value
        for name, value in keywords.items()
        if name not in OPTIONS or value != OPTIONS[name]
    }


def _value(name: str, cell: str, base: Path) -> Any:
    if name == "group" and ";" in cell:  # a level's name may hold commas
        return [level.strip() for level in cell.split(";")]
    if name in _LISTS:
        return [value for part in cell.split(";") for value in _several(name, part.strip(), base)]
    return _single(name, cell, base)


def _several(name: str, text: str, base: Path) -> list[Any]:
    """Commas separate values too, except in the path of an existing file."""
    if isinstance(whole := _single(name, text, base), Path):
        return [whole]
    return [_single(name, part.strip(), base) for part in text.split(",") if part.strip()]


def _single(name: str, cell: str, base: Path) -> Any:
    if name in _PATHS + _PATHS_OR_NAMES:
        path = base / os.path.expanduser(cell)  # noqa: PTH111  # Path's raises for an unknown user
        return path if name in _PATHS or os.path.isfile(path) else cell  # noqa: PTH113
    return typed(name, cell)


def typed(name: str, cell: str) -> Any:
    """The value of an option that is neither a path nor a list, from its text."""
    if name in WORDED and cell.lower() in ("none", "auto"):
        return None if cell.lower() == "none" else "auto"
    if name == "max_spread" and cell.lower() in ("inf", "infinity"):
        return None
    if name in _SWITCHES:
        if cell.lower() not in _TRUTH:
            raise InputError(f"{name} must be true or false, not {quoted(cell)}.")
        return _TRUTH[cell.lower()]
    if name in _WHOLE + _NUMBERS:
        try:
            number = NumberStyle(decimal_comma=name in _NUMBERS and "," in cell).parse(cell)
        except ValueError:
            raise InputError(f"{name} must be a number, not {quoted(cell)}.") from None
        return int(number) if name in _WHOLE and number.is_integer() else number
    return cell
