"""Put the report, or a notebook's display, together from the templates."""

import json
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from setfdr.enrichment.findings import (
    Findings,
    called_genes,
    comparisons_of,
    headline,
    meaning_of_up,
    n_themes,
    record_of,
    rows_of,
    signed_genes,
    singled_out,
    unsigned_subject,
)
from setfdr.errors import counted
from setfdr.expression.comparisons import Comparison
from setfdr.report.methods import methods_of
from setfdr.report.payload import payload_of

_HERE = Path(__file__).parent
_SCRIPTS = ("unpacking", "elements", "result", "chart", "plots", "detail", "table", "main")
_COMPARISONS_IN_NOTEBOOK = 4
_SETS_IN_NOTEBOOK = 8
_NAMES_SHOWN = 3


def report_html(findings: Findings) -> bytes:
    params, payload = findings.params, payload_of(findings)
    script = "\n".join((_HERE / "scripts" / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    methods, references = methods_of(findings)
    page = (
        _templates()
        .get_template("report.html")
        .render(
            params=params,
            called=singled_out(findings),
            comparisons=[_summary(findings, each) for each in comparisons_of(findings)],
            collections=findings.sets["collection"].unique().tolist(),
            notices=findings.notices,
            skipped=_skipped(findings),
            settings=_settings(params),
            methods=methods,
            references=references,
            omissions=payload.omissions,
            # Base64 throughout, so no name of the user's can close the element that holds it.
            data=json.dumps(payload.packed),
            script=script,
            script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        )
    )
    return page.encode(errors="replace")


def notebook_html(findings: Findings) -> str:
    level, comparisons = findings.params["level"], comparisons_of(findings)

    def with_genes(sets: pd.DataFrame) -> pd.DataFrame:
        return sets.assign(signed_genes=signed_genes(findings, sets, 6, "↑↓"))

    shown = [
        (each, rows_of(findings.sets, each)) for each in comparisons[:_COMPARISONS_IN_NOTEBOOK]
    ]
    return (
        _templates()
        .get_template("notebook.html")
        .render(
            tables=[
                (
                    headline(each, sets, level),
                    list(with_genes(sets.head(_SETS_IN_NOTEBOOK)).itertuples()),
                )
                for each, sets in shown
            ],
            n_more=len(comparisons) - len(shown),
            several=findings.sets["collection"].nunique() > 1,
            level=level,
            called=singled_out(findings),
            notices=findings.notices,
        )
    )


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(counted=counted, thousands="{:,}".format)
    return environment


def _summary(findings: Findings, comparison: Comparison) -> dict[str, Any]:
    sets, record = rows_of(findings.sets, comparison), record_of(findings, comparison)
    enriched = sets[sets["q"] < findings.params["level"]]
    called = {gene for genes in called_genes(findings, enriched) for gene, _ in genes}
    samples = f"{record['n_samples']:,}" if "n_samples" in record else ""
    if "n_group" in record:
        samples = f"{record['n_group']:,} vs {record['n_reference']:,}"
    return {
        "title": str(comparison),
        "up": meaning_of_up(comparison),
        "signed": comparison.signed,
        "subject": unsigned_subject(comparison),
        "samples": samples,
        "n_genes": record["n_genes"],
        "n_sets": len(sets),
        "n_enriched": len(enriched),
        "directions": enriched["direction"].value_counts().to_dict(),
        "n_themes": n_themes(sets),
        "n_called": len(called),
    }


def _skipped(findings: Findings) -> list[str]:
    """A line for each kind and reason. Sets differ in their reason only by their size."""
    skipped = findings.skipped
    size = re.compile(r"^[\d,]+ genes? in the data, (\w+)")
    general = {reason: size.sub(r"\1 genes", reason) for reason in skipped["reason"].unique()}
    reasons = skipped["reason"].map(general)
    lines = []
    for (kind, reason), names in skipped["name"].groupby([skipped["kind"], reasons], sort=False):
        distinct = names.unique()
        examples = ", ".join(distinct[:_NAMES_SHOWN]) + ", …" * (len(distinct) > _NAMES_SHOWN)
        lines.append(f"{counted(len(distinct), kind)} ({examples}): {reason}")
    return lines


def _settings(params: dict[str, Any]) -> dict[str, str]:
    """A report is handed on, so files go by their names and not by where they were."""
    settings = {}
    for name, value in params.items():
        if (
            name in ("collections", "comparisons", "batch", "labelled_samples")
            or value is None
            or value is False
            or value in ([], {})
        ):
            continue
        if name in ("data", "samples", "scores", "id_map", "background", "correlation"):
            value = re.split(r"[/\\]", str(value))[-1]
        elif isinstance(value, dict):
            value = "; ".join(f"{key}: {each}" for key, each in value.items())
        elif isinstance(value, list):
            value = "one label for each sample" if name == "groupby" else ", ".join(value)
        settings[name] = str(value)
    return settings
