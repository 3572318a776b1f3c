"""Print a benchmark's tables, and put them into its page of the manual."""

import os
import platform
import re
from pathlib import Path

import pandas as pd

from benchmarks.data import RESULTS, ROOT
from setfdr.stats.workers import available_cores


def markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.fillna("").to_numpy()]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows)


def show(page: str, name: str, content: pd.DataFrame | str, *, publish: bool) -> None:
    """With `publish`, replace what stands between the page's two comments called `name`."""
    text = content if isinstance(content, str) else markdown(content)
    print(f"\n{name}\n\n{text}", flush=True)
    if publish:
        path, mark = ROOT / "docs" / page, f"<!-- {name} -->"
        before, _, after = path.read_text(encoding="utf-8").split(mark)
        path.write_text(f"{before}{mark}\n\n{text}\n\n{mark}{after}", encoding="utf-8")


def figure_path(name: str, *, publish: bool) -> Path:
    folder = ROOT / "docs/figures" if publish else RESULTS
    folder.mkdir(parents=True, exist_ok=True)
    return folder / name


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{available_cores()} cores of {model[1] if model else platform.machine()}, "
        f"{memory:.0f} GiB, Python {platform.python_version()}"
    )
