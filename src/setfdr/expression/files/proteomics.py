"""The tables of proteins that mass-spectrometry programs write."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.expression.labels import as_numbers
from setfdr.expression.sample_table import run_name
from setfdr.expression.study import LeftOut, Study
from setfdr.stats.arrays import Floats
from setfdr.text.grid import Grid
from setfdr.text.names import as_names
from setfdr.text.table import Table


@dataclass(frozen=True)
class Layout:
    program: str
    ids: tuple[str, ...]
    """The columns that may hold the proteins' ids. A table of this program has one."""
    genes: str
    quantities: tuple[str, ...]
    """Patterns for the columns of intensities, best first. The group is the sample's name."""
    run: str = ""
    """The column of sample names, in a long table."""
    flags: tuple[str, ...] = ()
    """Columns in which '+' marks a row that is no protein of the sample."""
    peptides: tuple[str, ...] = ()
    """Columns that only a table of peptides has."""
    by_file_names: bool = False
    """Whether only the names of raw files tell it from any other matrix."""


_DIANN_RUNS = (r"(?!Protein\.|First\.|N\.\w*\.?Sequences|Genes$|Unnamed: )(.+)",)
LAYOUTS = [
    Layout(
        "MaxQuant",
        ("Protein IDs", "Majority protein IDs"),
        "Gene names",
        (
            r"LFQ intensity (.+)",
            r"Reporter intensity corrected (\d+ .+)",
            r"Reporter intensity corrected (\d+)",
            r"Intensity (.+)",
            r"iBAQ (?!peptides)(.+)",
        ),
        flags=("Reverse", "Potential contaminant", "Contaminant", "Only identified by site"),
    ),
    Layout("DIA-NN", ("Protein.Group",), "Genes", (r"(PG\.MaxLFQ)", r"(PG\.Normalised)"), "Run"),
    Layout(
        "DIA-NN",
        ("Protein.Group",),
        "Genes",
        _DIANN_RUNS,
        peptides=("Precursor.Id",),
    ),
    Layout("DIA-NN", ("Genes",), "Genes", _DIANN_RUNS, by_file_names=True),
    Layout(
        "Spectronaut",
        ("PG.ProteinGroups", "PG.ProteinAccessions", "PG.Genes"),
        "PG.Genes",
        (r"(PG\.Quantity)",),
        "R.FileName",
    ),
    Layout(
        "Spectronaut",
        ("PG.ProteinGroups", "PG.ProteinAccessions", "PG.Genes"),
        "PG.Genes",
        (
            r"(?:\[\d+\] ?)?(.+)\.PG\.Quantity",
            r"(?:\[\d+\] ?)?(.+)\.PG\.MS2Quantity",
            r"(?:\[\d+\] ?)?(.+)\.PG\.MS1Quantity",
            r"(?!.*\b(?:PG|R|EG|PEP)\.)(.+)",
        ),
        peptides=("EG.PrecursorId", "PEP.StrippedSequence"),
    ),
]
_NOT_OF_THE_SAMPLE = re.compile(r"(?:REV__|CON__|contam_|Cont_|cRAP|rev_)")
_NOT_MEASURED = ["Filtered"]


def protein_layout(header: Sequence[str]) -> Layout | None:
    for layout in LAYOUTS:
        if layout.by_file_names and all(run_name(name) == name for name in header[:10]):
            continue
        if (
            set(layout.ids) & set(header)
            and layout.run in ("", *header)
            and _samples(layout, header)
        ):
            return layout
    return None


def read_proteins(grid: Grid) -> Study | None:
    """None if it is no table of proteins."""
    top = next((row for row in grid.rows() if not row.is_comment), None)
    if top is None or not (layout := protein_layout(top.cells)):
        return None
    header = top.cells
    wanted = {*layout.ids, layout.genes, layout.run, *layout.flags, *layout.peptides}
    used = [
        c
        for c, name in enumerate(header)
        if name in wanted | set(_samples(layout, header)) and name
    ]
    rows = Table(grid, header, top.line + 1, 0).rows()
    cells = {row.line: [row.cells[column] for column in used] for row in rows}
    frame = pd.DataFrame(list(cells.values()), list(cells), [header[c] for c in used], dtype=object)
    return proteins_of(frame, layout, grid.name, "line")


def proteins_of(frame: pd.DataFrame, layout: Layout, place: str, unit: str = "row") -> Study:
    """The genes' ids are the groups' gene names; for a group without any, its protein ids."""
    if set(layout.peptides) & set(frame):
        raise InputError(
            f"{place} has a row for each peptide. Give {layout.program}'s table of protein groups."
        )
    if frame.columns.has_duplicates:
        repeated = frame.columns[frame.columns.duplicated()]
        raise InputError(f"{place} repeats the columns {listing(repeated)}. Rename all but one.")
    samples, id_column = _samples(layout, list(frame)), next(c for c in layout.ids if c in frame)
    proteins = pd.DataFrame(
        {name: as_names(frame[name]) for name in {id_column: 0, layout.genes: 0} if name in frame}
    )
    reasons = np.full(len(frame), "", dtype=object)
    reasons[proteins[id_column].str.match(_NOT_OF_THE_SAMPLE)] = "a decoy or contaminant"
    for flag in filter(frame.__contains__, layout.flags):
        reasons[as_names(frame[flag]) == "+"] = f"marked {quoted(flag)}"
    values = np.column_stack([_intensities(frame[name], place, unit) for name in samples])
    names = list(samples.values())
    if layout.run:
        rows, columns = proteins.groupby(id_column, sort=False).ngroup(), frame[layout.run]
        long = pd.Series(values[:, 0], [rows, as_names(columns)])
        wide = long.groupby(level=[0, 1]).max().unstack()  # each precursor repeats its protein's
        firsts = ~rows.duplicated().to_numpy()
        values, names, proteins, reasons = (
            wide.to_numpy(),
            list(wide),
            proteins[firsts],
            reasons[firsts],
        )

    genes = proteins.get(layout.genes, proteins[id_column])
    ids = genes.where(genes != "", proteins[id_column]).to_numpy(dtype=object)
    kept, short = reasons == "", list(map(run_name, names))
    notices.note(
        f"{place} is read as a table of {layout.program}: {counted(len(names), 'sample')}, from"
        f" columns such as {quoted(next(iter(samples)))}. Left out"
        f" {counted(int(np.sum(~kept)), 'row')} of decoys, contaminants and the like."
    )
    return Study(
        place,
        np.where(values == 0, np.nan, values)[kept].T,
        pd.DataFrame(
            index=pd.Index(short if len(set(short)) == len(names) else names, dtype=object)
        ),
        proteins.set_axis(pd.Index(ids, dtype=object))[kept],
        gene_axis="rows",
        intensities=True,
        left_out=tuple(
            LeftOut("gene", *each) for each in zip(ids[~kept], reasons[~kept], strict=True)
        ),
    )


def _samples(layout: Layout, header: Sequence[str]) -> dict[str, str]:
    """The sample of each column of intensities."""
    for pattern in layout.quantities:
        found = {name: match[1] for name in header if (match := re.fullmatch(pattern, name))}
        if found:
            return found
    return {}


def _intensities(cells: pd.Series, place: str, unit: str) -> Floats:
    try:
        return as_numbers(cells.mask(cells.isin(_NOT_MEASURED)), unit)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
