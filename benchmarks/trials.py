"""Run one method on one scenario, and score it against the truth."""

import warnings
import zlib
from typing import NamedTuple

import numpy as np
import pandas as pd

import setfdr
from benchmarks.data import MAX_SIZE, MIN_SIZE
from benchmarks.peers import PEERS, Answer
from benchmarks.scenarios import Scenario, Trial

LEVEL = 0.1
WALD, STRICT, BY_GENE = "setfdr p_wald", "setfdr, level 0.05", "Benjamini–Hochberg"


class Effort(NamedTuple):
    null_runs: int
    power_runs: int
    draws: int


EFFORTS = {
    "setfdr": Effort(200, 100, 2048),
    "camera": Effort(50, 50, 0),
    "camera, estimated": Effort(50, 50, 0),
    "decoupler ulm": Effort(20, 20, 0),
    "romer": Effort(2, 6, 1999),
    "gseapy.gsea": Effort(6, 10, 100),
    "gseapy.prerank": Effort(4, 4, 100),
}


def run_trial(method: str, scenario: Scenario, run: int) -> list[dict]:
    """Run `run` of a scenario has the same data for every method."""
    rng = np.random.default_rng([zlib.crc32(f"{scenario.title} {scenario.size}".encode()), run])
    trial = scenario.make(scenario.sources[run % len(scenario.sources)], rng)
    draws = EFFORTS[method].draws
    if method == "setfdr":
        answers = _setfdr(trial, draws, run)
    else:
        answers = {
            method: PEERS[method].run(
                trial.data, trial.samples["x"].to_numpy(), trial.sets, draws, 1
            )
        }
    row = {
        "kind": scenario.kind,
        "scenario": scenario.title,
        "size": scenario.size,
        "data": " + ".join(scenario.sources),
    }
    return [
        {**row, "method": name, "run": run, **_scored(answer, trial)}
        for name, answer in answers.items()
    ]


def _setfdr(trial: Trial, draws: int, seed: int) -> dict[str, Answer]:
    with warnings.catch_warnings(action="ignore", category=setfdr.SetfdrWarning):
        result = setfdr.enrich(
            trial.data,
            trial.sets,
            "x",
            samples=trial.samples,
            min_size=MIN_SIZE,
            max_size=MAX_SIZE,
            n_draws=draws,
            rng=seed,
            n_jobs=1,
            progress=False,
            **trial.keywords,
        )
    sets = result.sets.set_index("set")
    called = frozenset(result.genes.loc[result.genes["called"], "gene_id"])
    sure = result.genes["set"].isin(sets.index[sets["q"] < 0.05]) & (result.genes["fdr_A"] < 0.05)
    no_sets = sets[["p", "q"]].iloc[:0]
    one_by_one = frozenset(result.scores.loc[result.scores["q"] < LEVEL, "gene_id"])
    return {
        "setfdr": Answer(sets[["p", "q"]], np.nan, called),
        WALD: Answer(pd.DataFrame({"p": sets["p_wald"], "q": sets["q_wald"]}), np.nan),
        STRICT: Answer(no_sets, np.nan, frozenset(result.genes.loc[sure, "gene_id"])),
        BY_GENE: Answer(no_sets, np.nan, one_by_one),
    }


def _scored(answer: Answer, trial: Trial) -> dict[str, float]:
    found = set(answer.sets.index[answer.sets["q"] < LEVEL])
    scores = {}
    if len(answer.sets) and trial.true_sets:
        scores["set_recall"] = len(found & trial.true_sets) / len(trial.true_sets)
    elif len(answer.sets):
        scores |= {
            "p_below_05": float((answer.sets["p"] < 0.05).mean()),
            "any_set": float(bool(found)),
        }
    if answer.genes is not None and trial.true_genes:
        scores["gene_recall"] = len(answer.genes & trial.true_genes) / len(trial.true_genes)
        scores["gene_fdp"] = len(answer.genes - trial.true_genes) / max(1, len(answer.genes))
    return scores
