"""The options that several commands share."""

import os
from pathlib import Path
from typing import Annotated

from typer import Option

DESIGN, GENES, TEST, RUN = "Comparison", "Genes", "Test", "Run"

Sets = Annotated[
    list[str],
    Option(
        "--sets",
        metavar="SETS",
        help=(
            "hallmark, reactome, go_bp, go_mf, go_cc, a file, msigdb:NAME or enrichr:NAME;"
            " repeat, or separate by commas."
        ),
    ),
]
Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder for the result.")]
Top = Annotated[int, Option(min=0, help="How many sets to print.", rich_help_panel=RUN)]
IdMap = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="A CHIP file or table from the data's ids to symbols.",
        rich_help_panel=GENES,
    ),
]
Null = Annotated[
    str,
    Option(
        metavar="NAME",
        help="The genes' null: auto, theoretical, mle or central.",
        rich_help_panel=TEST,
    ),
]
MaxSpread = Annotated[
    str,
    Option(
        metavar="NUMBER",
        help="Widen the genes' null where z spreads further; inf never does. auto is 3 for cells.",
        rich_help_panel=TEST,
    ),
]
Stratify = Annotated[
    str,
    Option(
        metavar="NAME",
        help="Compare a set with genes that are alike in: expression, a gene column, or none.",
        rich_help_panel=TEST,
    ),
]
Basis = Annotated[
    str,
    Option(
        metavar="NAME", help="The curve behind fdr_A: cubic, flat or spline.", rich_help_panel=TEST
    ),
]
Correction = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="Allow in fdr_A for a set's share of null genes: centre or mean.",
        rich_help_panel=TEST,
    ),
]
MinSize = Annotated[
    int, Option(help="The fewest genes of a set in the data.", rich_help_panel=TEST)
]
MaxSize = Annotated[int, Option(help="The most genes of a set in the data.", rich_help_panel=TEST)]
Level = Annotated[
    float, Option(help="The false discovery rate for sets and genes.", rich_help_panel=TEST)
]
NDraws = Annotated[int | None, Option(help="Null draws; by default 5,120.", rich_help_panel=TEST)]
Rng = Annotated[int, Option("--rng", "--seed", help="The seed of the draws.", rich_help_panel=TEST)]
NJobs = Annotated[
    int | None, Option(help="Threads; by default one for each core.", rich_help_panel=RUN)
]
Progress = Annotated[
    bool | None,
    Option(
        "--progress/--no-progress",
        help="Show a progress bar; by default in a terminal.",
        rich_help_panel=RUN,
    ),
]
Formats = Annotated[
    list[str] | None,
    Option(
        "--format",
        metavar="NAMES",
        help="Further files: xlsx, gmt, enrichmentmap or gseapy; repeat, or separate by commas.",
        rich_help_panel=RUN,
    ),
]
Themes = Annotated[
    bool, Option("--themes", help="Print only the best set of each theme.", rich_help_panel=RUN)
]


def split(values: list[str] | None) -> list[str]:
    return [name.strip() for names in values or [] for name in names.split(",")]


def split_sets(values: list[str] | None) -> list[str]:
    """A comma in the path of an existing file separates nothing."""
    sources: list[str] = []
    for value in values or []:
        whole = "," not in value or os.path.lexists(os.path.expanduser(value))  # noqa: PTH111
        sources += [value] if whole else filter(None, split([value]))
    return sources
