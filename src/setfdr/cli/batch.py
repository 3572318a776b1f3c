"""The command that runs a table of comparisons."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import setfdr
from setfdr.cli import options as opt
from setfdr.cli.terminal import tell
from setfdr.errors import counted
from setfdr.options.declared import MatrixOptions, ScoresOptions
from setfdr.options.declaring import options_of

SOME_JOBS_FAILED = 1

_DEFAULTS = {
    name: option._replace(default=None, panel="For the jobs that do not set them")
    for name, option in (options_of(ScoresOptions) | options_of(MatrixOptions)).items()
    if option.bears_on_result
}


@opt.with_flags(_DEFAULTS)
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
    progress: Annotated[
        bool | None, Option("--progress/--no-progress", help="By default only in a terminal.")
    ] = None,
    **defaults: Any,
) -> None:
    """Run many comparisons. Started again, it redoes only what is unfinished or has changed."""
    listed = setfdr.batch(
        jobs,
        opt.set_sources(sets) or None,
        output,
        defaults={
            name: value.absolute() if isinstance(value, Path) else value
            for name, value in defaults.items()
        },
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
