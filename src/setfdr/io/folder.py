"""The result folder: a TSV for each table, run.json, the analysed values, and the report."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from setfdr.enrichment.findings import TABLES, Findings
from setfdr.errors import InputError
from setfdr.io.manifest import MANIFEST, files_of
from setfdr.io.staging import read_manifest, staged, target_path
from setfdr.io.tsv import ARROW_TYPES, column_types, read_tsv, write_tsv
from setfdr.io.values import VALUES_FILE, read_values, write_values
from setfdr.text.files import FilePath

FORMAT, FORMAT_VERSION = "setfdr result", 1
TABLE_FILES = [f"{name}.tsv" for name in TABLES]
REPORT_FILE = "report.html"
RESULT_FILES = [*TABLE_FILES, REPORT_FILE, VALUES_FILE]


@contextmanager
def writing_result(findings: Findings, folder: FilePath, **more: Any) -> Iterator[Path]:
    """Yield the place for further files, and write the tables meanwhile.

    `more` goes into run.json.
    """
    tables = {name: getattr(findings, name) for name in TABLES}
    manifest = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "params": findings.params,
        "notices": findings.notices,
        "tables": {
            name: {"rows": len(table), "columns": column_types(table)}
            for name, table in tables.items()
        },
        **more,
    }
    with staged(folder, manifest) as stage, ThreadPoolExecutor(1) as aside:
        written = [aside.submit(write_tsv, tables[name], stage / f"{name}.tsv") for name in tables]
        if findings.values:
            write_values(findings.values, stage / VALUES_FILE)
        yield stage
        for each in written:
            each.result()


def result_manifest(folder: FilePath) -> dict[str, Any]:
    manifest = read_manifest(folder, FORMAT, FORMAT_VERSION)
    try:
        layouts = [manifest["tables"][name] for name in TABLES]
        whole = all(
            each["rows"] >= 0 and set(each["columns"].values()) <= set(ARROW_TYPES)
            for each in layouts
        )
        whole &= (
            isinstance(manifest["notices"], list)
            and {"level", "comparisons"} <= manifest["params"].keys()
        )
    except (KeyError, TypeError, AttributeError):
        whole = False
    if not whole:
        raise InputError(f"The {MANIFEST} of {folder} is damaged. Run the analysis again.")
    return manifest


def read_findings(folder: FilePath) -> Findings:
    manifest = result_manifest(folder)
    tables = {name: read_table(folder, manifest, name) for name in TABLES}
    kept = VALUES_FILE in files_of(manifest)
    values = read_values(target_path(folder) / VALUES_FILE) if kept else {}
    return Findings(**tables, notices=manifest["notices"], params=manifest["params"], values=values)


def read_table(folder: FilePath, manifest: dict[str, Any], name: str) -> pd.DataFrame:
    path, layout = target_path(folder) / f"{name}.tsv", manifest["tables"][name]
    table = read_tsv(path, layout["columns"])
    if len(table) != layout["rows"]:
        raise InputError(
            f"{path} has {len(table):,} rows, but was written with {layout['rows']:,}. "
            "Copy it again, or run the analysis again."
        )
    return table
