"""A folder with a file of counts for each sample."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.expression.files.plain import parse_rows
from setfdr.expression.study import Study
from setfdr.text.grid import Grid
from setfdr.text.table import Table


class Layout(NamedTuple):
    program: str
    ending: str
    """A pattern. What stands before it names the sample, or else the file's folder does."""
    counts: str | None = None
    """The column; by default the last."""


LAYOUTS = [
    Layout("STAR", r"ReadsPerGene\.out\.tab"),
    Layout("STAR", r"(rna_seq\.)?augmented_star_gene_counts\.tsv", "unstranded"),
    Layout("salmon", r"quant\.genes\.sf", "NumReads"),
    Layout("salmon", r"quant\.sf", "NumReads"),
    Layout("kallisto", r"abundance\.tsv", "est_counts"),
    Layout("RSEM", r"genes\.results", "expected_count"),
    Layout(
        "htseq-count or featureCounts",
        r"(?i:(htseq|feature)?[._-]?(counts?)?)\.(counts?|htseq|txt|tsv|tab|csv)",
    ),
]
_STRANDED = 0.8  # of the reads that either strand's column counts
_SHEET = re.compile(r"(?i)(sample|meta|coldata|design|targets|readme)[a-z_.-]*")


def sample_files(folder: Path) -> tuple[Layout, dict[str, Path]]:
    files = sorted(f for f in [*folder.glob("*"), *folder.glob("*/*")] if f.name[0] != ".")
    for layout in LAYOUTS:
        pattern = re.compile(rf"(.*?)[._-]?{layout.ending}(\.gz)?")
        found = {file: match[1] for file in files if (match := pattern.fullmatch(file.name))}
        found = {file: name for file, name in found.items() if not _SHEET.fullmatch(name)}
        if len(found) > 1:
            distinct = len(set(found.values()) - {""}) == len(found)
            named = {name if distinct else file.parent.name: file for file, name in found.items()}
            if len(named) < len(found):
                raise InputError(f"{folder}: some samples have several files: {listing(found)}.")
            return layout, named
    raise InputError(
        f"{folder} is a folder, but not one of 10x or zarr, and has no file for each sample from"
        f" {', '.join(dict.fromkeys(each.program for each in LAYOUTS))}. Name the file inside it."
    )


def read_sample_files(folder: Path) -> Study:
    layout, files = sample_files(folder)
    tables = [_counts(file, layout) for file in files.values()]
    genes = tables[0].index
    for file, table in zip(files.values(), tables, strict=True):
        same = table.index.equals(genes) or (
            table.index.is_unique and set(table.index) == set(genes)
        )
        if not same or table.shape != tables[0].shape:
            raise InputError(
                f"{file} and {next(iter(files.values()))} differ in their genes or columns. Count"
                " all samples with one annotation, and move other files out of the folder."
            )
    values = np.array([t if t.index.equals(genes) else t.loc[genes] for t in tables], dtype=float)
    column, which = _strand(values[:, ~genes.str.startswith("N_")], list(files))
    names = list(files)
    ending = os.path.commonprefix([name[::-1] for name in names])[::-1]  # noqa: RUF071
    if shared := re.search(r"[._-][A-Za-z].*", ending):
        names = [name.removesuffix(shared[0]) for name in names]
    notices.note(
        f"{folder}: read the counts of {layout.program} for {counted(len(files), 'sample')}"
        f" ({listing(names, 3)}){which}."
    )
    samples = pd.DataFrame(index=pd.Index(names, dtype=object))
    return Study(str(folder), values[..., column], samples, tables[0][[]], gene_axis="rows")


def _counts(file: Path, layout: Layout) -> pd.DataFrame:
    table = Table.find(Grid.read(file), optional_header=True)
    header = table.header
    if layout.counts and layout.counts not in header:
        raise InputError(f"{file} lacks the column {quoted(layout.counts)} of {layout.program}.")
    columns = [header.index(layout.counts) if layout.counts else len(header) - 1]
    if layout.program == "STAR" and len(header) == 4:
        columns = [1, 2, 3]
    elif not layout.counts and len(header) != 2 and header[0] != "Geneid":
        raise InputError(
            f"{file} has {counted(len(header), 'column')}, and a file of counts has the gene and"
            " its count. Move other files out of the folder, or name one file."
        )
    numbers = parse_rows(table, table.rows, columns)
    return pd.DataFrame(numbers.numbers, numbers.rows.index)


def _strand(values: np.ndarray, names: list[str]) -> tuple[int, str]:
    """STAR counts for each kind of library, and the reads tell which this is."""
    if values.shape[2] == 1:
        return 0, ""
    _, forward, backward = np.nansum(values, axis=1).T
    share = forward / np.maximum(forward + backward, 1)
    columns = (share > _STRANDED) + 2 * (share < 1 - _STRANDED)
    if len(set(columns)) > 1:
        odd = np.array(names)[columns != np.bincount(columns).argmax()]
        notices.warn(f"The libraries {listing(odd)} are stranded otherwise than the rest.")
    column = int(columns[0]) if len(set(columns)) == 1 else 0
    return column, f", from its {['unstranded', 'forward', 'reverse'][column]} column"
