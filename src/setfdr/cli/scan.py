"""The commands that run one analysis: demo, scan and scan-scores."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import setfdr
from setfdr.cli import options as opt
from setfdr.cli.options import DESIGN, GENES
from setfdr.cli.terminal import tell
from setfdr.errors import InputError

if TYPE_CHECKING:
    from setfdr.api.result import Enrichment


def demo(
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", help="Also write the result here.")
    ] = None,
    themes: opt.Themes = False,
    formats: opt.Formats = None,
) -> None:
    """Analyse real data that ships with setfdr: myoblasts that turn into muscle."""
    from setfdr.datasets.shipped import EXPRESSION, SAMPLES

    tell(
        "Human myoblasts after 72 h of differentiation against 0 h (Trapnell et al. 2014), on the"
        " Hallmark sets."
    )
    _run(
        setfdr.enrich,
        EXPRESSION,
        {
            "sets": "hallmark",
            "samples": SAMPLES,
            "groupby": "time",
            "group": "72h",
            "reference": "0h",
            "output": output,
            "top": 10,
            "themes": themes,
            "formats": formats,
        },
    )


def scan(
    expression: Annotated[
        Path, Argument(help="The matrix: TSV, CSV, xlsx, GCT, h5ad or a GEO series matrix.")
    ],
    sets: opt.Sets,
    groupby: Annotated[
        str,
        Option(metavar="COLUMN", help="The sample column to compare by ('class' for a CLS file)."),
    ],
    output: opt.Output,
    samples: Annotated[
        Path | None, Option(metavar="FILE", help="A sample sheet or a CLS file.")
    ] = None,
    group: Annotated[
        list[str] | None,
        Option(
            metavar="LEVEL",
            help="The level to test; by default each in turn.",
            rich_help_panel=DESIGN,
        ),
    ] = None,
    reference: Annotated[
        str, Option(metavar="LEVEL", help="The level to compare with.", rich_help_panel=DESIGN)
    ] = "rest",
    covariates: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMNS",
            help="Columns to adjust for; repeat, or separate by commas.",
            rich_help_panel=DESIGN,
        ),
    ] = None,
    continuous: Annotated[
        bool, Option("--continuous", help="The column is a quantity.", rich_help_panel=DESIGN)
    ] = False,
    pseudobulk: Annotated[
        str | None,
        Option(
            metavar="COLUMN",
            help="Sum the cells of each donor in this column.",
            rich_help_panel=DESIGN,
        ),
    ] = None,
    within: Annotated[
        str | None,
        Option(
            metavar="COLUMN",
            help="Repeat inside each level of this column.",
            rich_help_panel=DESIGN,
        ),
    ] = None,
    layer: Annotated[
        str | None, Option(metavar="NAME", help="The layer of an h5ad file.", rich_help_panel=GENES)
    ] = None,
    use_raw: Annotated[
        bool, Option("--use-raw", help="Use .raw of an h5ad file.", rich_help_panel=GENES)
    ] = False,
    gene_symbols: Annotated[
        str | None,
        Option(
            metavar="COLUMN", help="The gene column that holds the symbols.", rich_help_panel=GENES
        ),
    ] = None,
    id_map: opt.IdMap = None,
    scores: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="Another program's scores, in place of the t test.",
            rich_help_panel=GENES,
        ),
    ] = None,
    transform: Annotated[
        str, Option(metavar="NAME", help="auto, counts, cells, log or none.", rich_help_panel=GENES)
    ] = "auto",
    method: Annotated[
        str, Option(metavar="NAME", help="moderated or t.", rich_help_panel=GENES)
    ] = "moderated",
    stratify: opt.Stratify = "expression",
    null: opt.Null = "auto",
    max_spread: opt.MaxSpread = "auto",
    basis: opt.Basis = "cubic",
    correction: opt.Correction = None,
    min_size: opt.MinSize = 10,
    max_size: opt.MaxSize = 500,
    level: opt.Level = 0.1,
    n_draws: opt.NDraws = None,
    rng: opt.Rng = 0,
    n_jobs: opt.NJobs = None,
    progress: opt.Progress = None,
    top: opt.Top = 10,
    themes: opt.Themes = False,
    formats: opt.Formats = None,
) -> None:
    """Find the enriched sets and their genes, from an expression matrix."""
    keywords = dict(locals())
    keywords |= {"sets": opt.split_sets(sets), "covariates": opt.split(covariates)}
    _run(setfdr.enrich, keywords.pop("expression"), keywords)


def scan_scores(
    table: Annotated[
        Path, Argument(help="An RNK file, or a table of DESeq2, edgeR, limma, Seurat or scanpy.")
    ],
    sets: opt.Sets,
    output: opt.Output,
    correlation: Annotated[
        float, Option(help="The assumed correlation between the genes of a set.")
    ] = 0.01,
    group: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The side with positive scores; in a table of groups, the one to test.",
            rich_help_panel=DESIGN,
        ),
    ] = None,
    reference: Annotated[
        str | None, Option(metavar="NAME", help="The other side.", rich_help_panel=DESIGN)
    ] = None,
    score_type: Annotated[
        str, Option(metavar="NAME", help="auto, z, signed_log_p or other.", rich_help_panel=GENES)
    ] = "auto",
    score_column: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of scores.", rich_help_panel=GENES)
    ] = None,
    id_map: opt.IdMap = None,
    stratify: opt.Stratify = "expression",
    null: opt.Null = "auto",
    max_spread: opt.MaxSpread = "auto",
    basis: opt.Basis = "cubic",
    correction: opt.Correction = None,
    min_size: opt.MinSize = 10,
    max_size: opt.MaxSize = 500,
    level: opt.Level = 0.1,
    n_draws: opt.NDraws = None,
    rng: opt.Rng = 0,
    n_jobs: opt.NJobs = None,
    progress: opt.Progress = None,
    top: opt.Top = 10,
    themes: opt.Themes = False,
    formats: opt.Formats = None,
) -> None:
    """Find the enriched sets and their genes, from one score for each gene."""
    keywords = dict(locals())
    keywords["sets"] = opt.split_sets(sets)
    _run(setfdr.enrich_scores, keywords.pop("table"), keywords)


def _run(analyse: Callable[..., "Enrichment"], source: Path, keywords: dict[str, Any]) -> None:
    """`keywords` are those of `analyse`, with `output`, `formats`, `top` and `themes`."""
    from setfdr.batches.jobs import WORDED
    from setfdr.batches.options import typed
    from setfdr.cli.top_sets import print_top_sets
    from setfdr.io.exports import checked_formats
    from setfdr.io.folder import FORMAT, REPORT_FILE, RESULT_FILES
    from setfdr.io.staging import check_writable

    output, top, themes = (keywords.pop(name) for name in ("output", "top", "themes"))
    formats = checked_formats(opt.split(keywords.pop("formats")))
    if output is not None:
        check_writable(output, FORMAT, RESULT_FILES)
    elif formats:
        raise InputError("--format adds files to the result folder. Name one with --output.")
    keywords |= {name: typed(name, keywords[name]) for name in WORDED if name in keywords}
    result = analyse(source, **keywords)
    if output is not None:
        result.write(output, formats=formats)
    print_top_sets(result, top, themes=themes)
    if output is not None:
        tell(f"Wrote the result to {output}. Open {output / REPORT_FILE} in a browser.")
