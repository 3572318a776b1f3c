"""The other tools, behind one signature. Each is timed on its own call, not on our glue."""

import logging
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from importlib import metadata
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.data import MAX_SIZE, MIN_SIZE

Sets = Mapping[str, Sequence[str]]


class Answer(NamedTuple):
    sets: pd.DataFrame
    """`p` and `q`, indexed by set."""
    seconds: float
    genes: frozenset[str] | None = None
    """The genes that it names as carrying an effect, if it names any."""


class Peer(NamedTuple):
    package: str
    run: Callable[[pd.DataFrame, np.ndarray, Sets, int, int], Answer]
    """Takes genes × samples, the mask of the group, the sets, the draws and the threads."""

    @property
    def version(self) -> str | None:
        """None if it is not installed."""
        if self.package == "limma":
            return _r_session()[1]
        try:
            return metadata.version(self.package)
        except metadata.PackageNotFoundError:
            return None


def _t(frame: pd.DataFrame, in_group: np.ndarray) -> pd.Series:
    values = frame.to_numpy()
    return pd.Series(
        stats.ttest_ind(values[:, in_group], values[:, ~in_group], axis=1).statistic, frame.index
    )


def _with_q(p: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"p": p, "q": stats.false_discovery_control(p)})


def _gseapy(
    frame: pd.DataFrame,
    in_group: np.ndarray,
    sets: Sets,
    draws: int,
    threads: int,
    *,
    by_sample: bool,
) -> Answer:
    import gseapy

    options = {
        "gene_sets": dict(sets),
        "permutation_num": draws,
        "threads": threads,
        "seed": 1,
        "min_size": MIN_SIZE,
        "max_size": MAX_SIZE,
        "outdir": None,
        "no_plot": True,
    }
    logging.disable(logging.WARNING)
    started = perf_counter()
    with warnings.catch_warnings(action="ignore"):
        if by_sample:
            classes = np.where(in_group, "a", "b").tolist()
            result = gseapy.gsea(data=frame, cls=classes, permutation_type="phenotype", **options)
        else:
            result = gseapy.prerank(rnk=_t(frame, in_group).sort_values(ascending=False), **options)
    seconds = perf_counter() - started
    table = result.res2d.set_index("Term")
    answer = pd.DataFrame({"p": table["NOM p-val"], "q": table["FDR q-val"]}).astype(float)
    edges = table.loc[answer["q"] < 0.1, "Lead_genes"]
    return Answer(answer, seconds, frozenset(gene for edge in edges for gene in edge.split(";")))


def _ulm(frame: pd.DataFrame, in_group: np.ndarray, sets: Sets, draws: int, threads: int) -> Answer:
    import decoupler

    net = pd.DataFrame(
        [(name, gene) for name, genes in sets.items() for gene in genes],
        columns=["source", "target"],
    )
    started = perf_counter()
    t, q = decoupler.mt.ulm(_t(frame, in_group).to_frame("contrast").T, net, tmin=MIN_SIZE)
    seconds = perf_counter() - started
    p = 2 * stats.t.sf(np.abs(t.iloc[0]), len(frame) - 2)  # it returns adjusted values only
    return Answer(pd.DataFrame({"p": p, "q": q.iloc[0]}), seconds)


@cache
def _r_session() -> tuple[subprocess.Popen | None, str | None]:
    if not shutil.which("Rscript"):
        return None, None
    script = Path(__file__).with_name("limma.R")
    session = subprocess.Popen(
        ["Rscript", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    return session, session.stdout.readline().strip() or None


def _limma(
    frame: pd.DataFrame, in_group: np.ndarray, sets: Sets, draws: int, threads: int, *, test: str
) -> Answer:
    session = _r_session()[0]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        frame.to_numpy().T.tofile(folder / "values")
        np.savetxt(folder / "group", in_group, fmt="%d")
        row_of = {gene: str(row) for row, gene in enumerate(frame.index, 1)}
        (folder / "sets").write_text(
            "".join(" ".join(map(row_of.get, genes)) + "\n" for genes in sets.values())
        )
        print(test, draws, folder, sep="\t", file=session.stdin, flush=True)
        seconds = float(session.stdout.readline())
        return Answer(_with_q(pd.Series(np.fromfile(folder / "p"), list(sets))), seconds)


PEERS = {
    "gseapy.gsea": Peer("gseapy", partial(_gseapy, by_sample=True)),
    "gseapy.prerank": Peer("gseapy", partial(_gseapy, by_sample=False)),
    "decoupler ulm": Peer("decoupler", _ulm),
    "camera": Peer("limma", partial(_limma, test="camera")),
    "camera, estimated": Peer("limma", partial(_limma, test="camera_estimated")),
    "romer": Peer("limma", partial(_limma, test="romer")),
}
