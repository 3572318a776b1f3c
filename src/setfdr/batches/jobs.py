"""The table of jobs."""

import hashlib
import inspect
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from setfdr import notices
from setfdr.api.enrich import enrich, enrich_scores
from setfdr.api.result import Enrichment
from setfdr.errors import InputError, listing, unknown
from setfdr.text.files import FilePath
from setfdr.text.grid import Grid
from setfdr.text.names import as_name
from setfdr.text.table import Table

OPTIONS = {
    name: parameter.default
    for function in (enrich_scores, enrich)
    for name, parameter in inspect.signature(function).parameters.items()
    if name not in ("z", "data", "n_jobs", "progress")
} | {"format": None}
"""What a job may set besides `name` and `expression`, with the defaults."""
WORDED = ("stratify", "max_spread")
"""The options for which None is a choice of its own, written as the word "none"."""

_IGNORED = re.compile(r"#.*|notes?|comments?|top|themes|progress|n_jobs")
_PLAIN_NAME = re.compile(r"[^\W_][\w.+ -]{0,79}(?<![. ])")
_RESERVED = re.compile(r"(sets|jobs|run)\..*|(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


@dataclass(frozen=True)
class Job:
    name: str
    folder: str
    """A plain name, directly inside the batch's folder."""
    cells: dict[str, str]
    """The options as typed. A bad one fails this job alone, so they are read when it runs."""
    base: Path
    """What its paths are relative to."""


def read_jobs(jobs: "FilePath | pd.DataFrame", defaults: Mapping[str, Any]) -> list[Job]:
    """`defaults` stand wherever a job's own cell is empty."""
    if isinstance(jobs, str | os.PathLike):
        grid = Grid.read(jobs)
        table = Table.find(grid, lambda cells: "name" not in map(_option, cells)).frame()
        commented_out = table.iloc[:, 0].str.startswith("#")
        if commented_out.any():
            notices.note(
                f"{grid.name}: passed over the comments {listing(table.iloc[:, 0][commented_out])}."
            )
        table = table[~commented_out]
        place, base = grid.name, Path(jobs).expanduser().absolute().parent
    elif isinstance(jobs, pd.DataFrame):
        table, place, base = jobs, "The table of jobs", Path.cwd()
    else:
        raise InputError(f"jobs must be a path or a DataFrame, not a {type(jobs).__name__}.")
    table = table.set_axis([_option(name) for name in table.columns], axis=1)
    table = table[[name for name in dict.fromkeys(table.columns) if not _IGNORED.fullmatch(name)]]
    shared = {
        _option(name): "none" if value is None and _option(name) in WORDED else _as_cell(value)
        for name, value in defaults.items()
    }
    _check_columns([*table.columns], [*shared], place)

    rows = [
        {name: cell for name, value in row.items() if (cell := _as_cell(value))}
        for row in table.to_dict("records")
    ]
    names = [row.pop("name", "") for row in rows]
    if not names or "" in names:
        row = f", {table.index.name or 'row'} {table.index[names.index('')]}" if names else ""
        raise InputError(f"{place}{row}: give one or more jobs, each with a name.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{place} repeats the names {listing(repeated)}. Give each job its own.")
    spellings = Counter(name.casefold() for name in names)
    shared = {name: cell for name, cell in shared.items() if cell}
    return [
        Job(
            name,
            _folder(name, clashes=spellings[name.casefold()] > 1),
            _with_defaults(row, shared),
            base,
        )
        for name, row in zip(names, rows, strict=True)
    ]


def analysis_of(cells: Mapping[str, Any]) -> tuple[Callable[..., Enrichment], str, set[str]]:
    """The function that a job calls for, the option that holds its data, and all that it takes."""
    analyse, data = (enrich, "expression") if "expression" in cells else (enrich_scores, "scores")
    return analyse, data, {data, "format", *inspect.signature(analyse).parameters}


def _with_defaults(row: dict[str, str], defaults: dict[str, str]) -> dict[str, str]:
    usable = analysis_of(defaults | row)[2]
    return {name: cell for name, cell in defaults.items() if name in usable} | row


def _option(column: object) -> str:
    """``--min-size``, ``Min size`` and ``min_size`` are one option."""
    name = re.sub(r"[- ]", "_", str(column).strip().lower().lstrip("-"))
    return "rng" if name == "seed" else name


def _as_cell(value: object) -> str:
    if isinstance(value, pd.Series):
        raise InputError(
            "A job's options are text, numbers or paths, not a Series. For stratify, name a gene"
            " column of the job's own data."
        )
    return ";".join(map(as_name, value)) if isinstance(value, list | tuple) else as_name(value)


def _check_columns(columns: list[str], defaults: list[str], place: str) -> None:
    known = ["name", "expression", *OPTIONS]
    for name in [*columns, *defaults]:
        if name not in known:
            raise InputError(
                f"{place}: {unknown('option', name, known)} Columns that start with # are ignored."
            )
    if repeated := [name for name, count in Counter(columns).items() if count > 1]:
        raise InputError(f"{place} repeats the columns {listing(repeated)}. Keep one of each.")
    if "name" not in columns or not {"expression", "scores"} & {*columns, *defaults}:
        raise InputError(
            f"{place} needs the columns 'name' and 'expression', but has {listing(columns, 20)}."
        )


def _folder(name: str, *, clashes: bool) -> str:
    """The name itself where every file system takes it; otherwise its letters and a short hash."""
    if _PLAIN_NAME.fullmatch(name) and not _RESERVED.fullmatch(name.lower()) and not clashes:
        return name
    letters = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:60] or "job"
    return f"{letters}~{hashlib.sha256(name.encode()).hexdigest()[:10]}"
