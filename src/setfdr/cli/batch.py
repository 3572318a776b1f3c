"""The command that runs a table of comparisons."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import setfdr
from setfdr.cli import options as opt
from setfdr.cli.terminal import tell
from setfdr.errors import counted

SOME_JOBS_FAILED = 1

_DEFAULTS = "For the jobs that do not set them"


def batch(
    jobs: Annotated[
        Path,
        Argument(
            help="A table with a row for each comparison: name, expression, and options of scan."
        ),
    ],
    output: opt.Output,
    sets: Annotated[
        list[str] | None,
        Option("--sets", metavar="SETS", help="As for scan. A job may have its own instead."),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="A Dask scheduler to run on, in place of local processes."),
    ] = None,
    n_jobs: Annotated[int | None, Option(help="Local cores to use; by default all.")] = None,
    progress: opt.Progress = None,
    method: Annotated[str | None, Option(metavar="NAME", rich_help_panel=_DEFAULTS)] = None,
    stratify: Annotated[str | None, Option(metavar="NAME", rich_help_panel=_DEFAULTS)] = None,
    null: Annotated[str | None, Option(metavar="NAME", rich_help_panel=_DEFAULTS)] = None,
    min_size: Annotated[int | None, Option(rich_help_panel=_DEFAULTS)] = None,
    max_size: Annotated[int | None, Option(rich_help_panel=_DEFAULTS)] = None,
    level: Annotated[float | None, Option(rich_help_panel=_DEFAULTS)] = None,
    n_draws: Annotated[int | None, Option(rich_help_panel=_DEFAULTS)] = None,
    rng: Annotated[int | None, Option("--rng", "--seed", rich_help_panel=_DEFAULTS)] = None,
) -> None:
    """Run many comparisons. Started again, it redoes only what is unfinished or has changed."""
    defaults = {
        "method": method,
        "stratify": stratify,
        "null": null,
        "min_size": min_size,
        "max_size": max_size,
        "level": level,
        "n_draws": n_draws,
        "rng": rng,
    }
    listed = setfdr.batch(
        jobs,
        opt.split_sets(sets) or None,
        output,
        defaults={name: value for name, value in defaults.items() if value is not None},
        scheduler=scheduler,
        n_jobs=n_jobs,
        progress=progress,
    )
    n_failed = int((listed["status"] == "failed").sum())
    tell(
        f"Wrote {counted(listed['n_sets'].sum(), 'row')} from"
        f" {counted(len(listed) - n_failed, 'job')} to {output / 'sets.tsv'}."
    )
    if n_failed:
        tell(f"{counted(n_failed, 'job')} failed; {output / 'jobs.tsv'} lists the errors.")
        raise typer.Exit(SOME_JOBS_FAILED)
