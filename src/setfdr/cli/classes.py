"""The command that tells whether cases are to be analysed together or by class."""

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option, echo

from setfdr import notices
from setfdr.cli import options as opt
from setfdr.cli.terminal import printable, tell
from setfdr.errors import InputError

if TYPE_CHECKING:
    from setfdr.separation.analysis import Separation

_COVARIATE = "With --covariate"
_WIDEST = 100


def classes(
    table: Annotated[
        Path, Argument(help="A row for each case: TSV, CSV, xlsx or book.xlsx#sheet.")
    ],
    z: Annotated[str, Option("--z", metavar="COLUMN", help="The column of z-values.")],
    output: opt.Output,
    by: Annotated[
        str | None, Option(metavar="COLUMN", help="The column that names each case's class.")
    ] = None,
    covariate: Annotated[
        str | None, Option(metavar="COLUMN", help="A column of numbers, in place of --by.")
    ] = None,
    cut: Annotated[
        list[float] | None,
        Option(
            metavar="VALUE",
            help="Where to cut it into bands; repeat for several. By default at its quartiles.",
            rich_help_panel=_COVARIATE,
        ),
    ] = None,
    bandwidth: Annotated[
        float | None,
        Option(
            metavar="DISTANCE",
            help="Where a case's relevance falls to a half; by default a tenth of the range.",
            rich_help_panel=_COVARIATE,
        ),
    ] = None,
    null: Annotated[
        str, Option(metavar="NAME", help="The null: theoretical, mle or central.")
    ] = "theoretical",
    side: Annotated[
        str, Option(metavar="NAME", help="The tail that counts: two, left or right.")
    ] = "two",
    basis: Annotated[
        str, Option(metavar="NAME", help="The curve of a class's share: cubic, flat or spline.")
    ] = "cubic",
    level: Annotated[float, Option(help="The false discovery rate.")] = 0.1,
) -> None:
    """Tell whether any z-values should be analysed together or by class, and do both."""
    if (by is None) == (covariate is None):
        raise InputError("Give either --by, a column of classes, or --covariate, one of numbers.")
    if covariate is None and (cut or bandwidth is not None):
        raise InputError("--cut and --bandwidth go with --covariate. Leave them out with --by.")
    if bandwidth is not None and not 0 < bandwidth < float("inf"):
        raise InputError(f"--bandwidth must be a positive distance, not {bandwidth}.")

    import pandas as pd

    from setfdr.io.staging import check_writable
    from setfdr.separation import analysis, folder
    from setfdr.separation.cases import Cases

    check_writable(output, folder.FORMAT, folder.FORMAT_VERSION, folder.TABLE_FILES)
    chosen: dict[str, Any] = {"null": null, "side": side, "level": level, "basis": basis}
    choices, x = analysis.Choices(**chosen), None
    with notices.collecting() as said:
        cases = Cases.read(table)
        values = cases.numbers(z)
        if by is not None:
            result = analysis.by_class(values, cases.labels(by), choices)
        elif covariate is not None:
            numbers = cases.numbers(covariate)
            x, bandwidth = (
                pd.Series(numbers, name=covariate),
                bandwidth or analysis.default_bandwidth(numbers),
            )
            result = analysis.along_covariate(values, numbers, cut or [], bandwidth, choices)
        rows = folder.beside_input(cases.echoed(), result.cases)
    params = {"table": str(table), "z": z, "by": by, "covariate": covariate}
    params_of_bands = {"cut": cut or None, "bandwidth": bandwidth}
    folder.write_separation(output, result, rows, x, {**params, **params_of_bands, **chosen}, said)
    _print_advice(result, by or covariate or "")
    tell(f"Wrote the result to {output}.")


def _print_advice(result: "Separation", column: str) -> None:
    combined, level = result.separate.combined, result.separate.level
    width = min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST)
    echo(f"{combined.size:,} cases together: {combined.n_discoveries:,} with q ≤ {level:g}.")
    for row in result.summary().to_dict("records"):
        heading = (
            f"{column} {row['class']} ({row['size']:,} cases): {row['n_combined']:,} found"
            f" together, {row['n_separate']:,} separately, {row['n_fdr_A']:,} by fdr_A"
            f" ({row['class_null']} null)."
        )
        echo(f"\n{printable(heading)}")
        echo(textwrap.fill(row["advice"], width, initial_indent="  ", subsequent_indent="  "))
