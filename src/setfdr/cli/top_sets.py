"""The table of top sets that a scan prints."""

import os
import re
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from setfdr.cli.terminal import printable
from setfdr.enrichment.findings import Findings, singled_out
from setfdr.enrichment.ranking import Direction
from setfdr.enrichment.shown import comparisons_shown, top_sets
from setfdr.enrichment.wording import ARROWS, described, effect_of, headline

_GENES_SHOWN = 6
_PIPE_WIDTH = 120
_BESIDE_THE_NAME = 42  # columns that the figures of a row take


def print_top_sets(
    findings: Findings, top: int, *, themes: bool = True, direction: Direction | None = None
) -> None:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal and "COLUMNS" not in os.environ:
        console.width = _PIPE_WIDTH
    signs = ARROWS if console.encoding.startswith("utf") else "+-"
    any_themed = False
    for comparison in comparisons_shown(findings):
        console.print()
        console.print(printable(headline(findings, comparison)), style="bold")
        rows = top_sets(findings, comparison, themes=themes, direction=direction).head(top)
        any_themed |= rows["n_similar"].any()
        if len(rows):
            rows = described(findings, rows, _GENES_SHOWN, signs, "+-")
            console.print(_table(findings, rows, console.width, signed=comparison.signed))
        elif top:
            console.print(f"No set has the direction {direction}.")
    if any_themed:
        console.print()
        console.print("(+n): further sets of the same theme. --no-themes lists them.", style="dim")


def _table(findings: Findings, rows: Any, width: int, *, signed: bool) -> Table:
    """The genes stand under their set's name, where there is room for them whole."""
    level, word = findings.params["level"], singled_out(findings)
    several = findings.sets["collection"].nunique() > 1
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    table.add_column(f"set, and {word} genes" + " (+ up, - down)" * signed, overflow="fold")
    for name in ["size", *["dir."] * signed, effect_of(findings).name, "q", word]:
        table.add_column(name, justify="right", no_wrap=True)
    room, enriched = max(width - _BESIDE_THE_NAME, 20), True
    for row in rows.itertuples():
        if enriched and not (enriched := row.q < level):
            table.add_row("Not enriched; the closest:", style="italic")
        name = printable(row.set) + f" [{printable(row.collection)}]" * several
        label = Text(
            _broken(name, room) + f" (+{row.n_similar:,})" * bool(row.n_similar),
        )
        label.stylize("bold" if enriched else "")
        if row.genes:
            label.append("\n" + _broken(printable(row.genes), room, "  ", after=" "))
        figures = [*[row.direction] * signed, row.effect_text, row.q_text, row.counts]
        table.add_row(label, f"{row.size}", *figures, style="" if enriched else "dim")
    return table


def _broken(text: str, width: int, indent: str = "", after: str = " _") -> str:
    lines = [indent]
    for part in re.split(f"(?<=[{after}])", text):
        if len(lines[-1] + part.rstrip()) > width and lines[-1].strip():
            lines.append(indent)
        lines[-1] += part
    return "\n".join(line.rstrip() for line in lines)
