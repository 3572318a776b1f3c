"""The table of top sets that a scan prints."""

from rich import box
from rich.console import Console
from rich.table import Table

from setfdr.cli.terminal import printable
from setfdr.enrichment.findings import (
    Findings,
    comparisons_of,
    headline,
    is_of_lists,
    n_themes,
    one_per_theme,
    rows_of,
    signed_genes,
    singled_out,
)
from setfdr.errors import counted

_GENES_SHOWN = 8
_PIPE_WIDTH = 160


def print_top_sets(findings: Findings, top: int, *, themes: bool = False) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = max(console.width, _PIPE_WIDTH)
    level, of_lists = findings.params["level"], is_of_lists(findings)
    several = findings.sets["collection"].nunique() > 1
    for comparison in comparisons_of(findings):
        sets = rows_of(findings.sets, comparison)
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
        table.add_column("set", overflow="fold", min_width=min(34, console.width // 3))
        if several:
            table.add_column("collection", overflow="fold")
        table.add_column("size", justify="right", no_wrap=True)
        table.add_column("listed" if of_lists else "dir.", no_wrap=True)
        table.add_column("odds ratio" if of_lists else "S", justify="right", no_wrap=True)
        table.add_column("q", justify="right", no_wrap=True)
        table.add_column(
            f"{singled_out(findings)} genes" + " (+ up, - down)" * comparison.signed,
            overflow="fold",
        )
        rows = (one_per_theme(sets) if themes else sets).head(top)
        genes = signed_genes(findings, rows, _GENES_SHOWN)
        for row, called in zip(rows.itertuples(), genes, strict=True):
            cells = [
                f"{row.set} (+{row.n_similar:,} similar)" if themes and row.n_similar else row.set,
                *[row.collection] * several,
                f"{row.size}",
                f"{row.n_listed}" if of_lists else row.direction,
                f"{row.odds_ratio if of_lists else row.S:.2f}",
                f"{row.q:.2g}",
            ]
            table.add_row(
                *map(printable, [*cells, called]),
                style="" if row.q < level else "dim",
            )
        console.print()
        console.print(printable(headline(comparison, sets, level)), style="bold")
        if top:
            console.print(table)
            if not themes and one_per_theme(sets.head(top))["n_similar"].any():
                console.print(
                    f"The enriched sets fall into {counted(n_themes(sets), 'theme')}; --themes"
                    " prints one row for each.",
                    style="dim",
                )
