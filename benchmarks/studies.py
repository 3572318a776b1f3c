"""Known targets and decoys in real experiments: python -m benchmarks.studies [--publish]"""

import argparse
import zlib

import numpy as np
import pandas as pd

import setfdr
from benchmarks.data import MAX_SIZE, MIN_SIZE, collection, studies, study, within_limits
from benchmarks.pages import show
from benchmarks.peers import PEERS, log_cpm
from benchmarks.trials import LEVEL, quietly

_DECOYS_PER_SET, _QUANTILES = 2, 20
_COMPARED = ("camera", "fgsea in GSEApy")


def of_use(*uses: str) -> list[str]:
    return studies().index[studies()["use"].isin(uses)].tolist()


def analysed(name: str, sets, **keywords) -> setfdr.Enrichment:
    about, (frame, samples) = studies().loc[name], study(name)
    keywords |= {key: about[key] for key in ("group", "reference", "covariates") if about[key]}
    return quietly(frame, sets, about["groupby"], samples=samples, n_jobs=1, **keywords)


def mean_expression(name: str, genes: pd.Series) -> pd.Series:
    """Worked out apart from setfdr's own strata: the mean log of the samples compared."""
    about, (frame, samples) = studies().loc[name], study(name)
    frame = frame.loc[:, samples[about["groupby"]].isin([about["group"], about["reference"]])]
    if about["values"] == "counts":
        frame = np.log1p(frame / frame.sum() * frame.sum().median())
    return frame.loc[genes].mean(axis=1)


def decoys(sets: dict[str, list[str]], expression: pd.Series, rng) -> dict[str, list[str]]:
    """Random sets, each with the histogram of expression that one of `sets` has."""
    quantile = pd.qcut(expression.rank(method="first"), _QUANTILES, labels=False)
    pools = quantile.index.groupby(quantile)
    return {
        f"{name} {copy}": [
            gene
            for level, count in quantile[members].value_counts().items()
            for gene in rng.choice(pools[level], count, replace=False)
        ]
        for name, members in sets.items()
        for copy in range(_DECOYS_PER_SET)
    }


def perturbation(name: str, *, compared: bool = False) -> dict:
    """With `compared`, also what the test without strata and the peers make of the study."""
    about, result = studies().loc[name], analysed(name, collection("hallmark"))
    target = result.sets.set_index("set").loc[about["target"]]
    members = result.genes_in(about["target"])
    one_by_one = set(result.scores.query("q < @LEVEL")["gene_id"]) & set(members["gene_id"])
    called = set(members.query("called")["gene_id"])

    sets = result.genes.groupby("set")["gene_id"].agg(list).to_dict()
    expression = mean_expression(name, result.scores["gene_id"])
    random = decoys(sets, expression, np.random.default_rng(zlib.crc32(name.encode())))
    found = {
        "study": name,
        "target": about["target"].removeprefix("HALLMARK_"),
        "rank": 1 + result.sets["set"].tolist().index(about["target"]),
        "q": target["q"],
        "right direction": target["direction"] == about["direction"],
        "called": len(called),
        "by gene": len(one_by_one),
        "called only": len(called - one_by_one),
        "decoys": len(random),
        "decoys reported": int((analysed(name, random).sets["q"] < LEVEL).sum()),
    }
    if compared:
        plain = analysed(name, random, stratify=None).sets
        found |= {"unstratified": int((plain["q"] < LEVEL).sum()), **_peers(name, random)}
    return found


def _peers(name: str, random: dict[str, list[str]]) -> dict[str, int]:
    """The target's rank and the decoys reported. Covariates are regressed out beforehand."""
    about, (frame, samples) = studies().loc[name], study(name)
    samples = samples[samples[about["groupby"]].isin([about["group"], about["reference"]])]
    frame, in_group = frame[samples.index], (samples[about["groupby"]] == about["group"]).to_numpy()
    if about["use"] == "cells":
        return {}
    if about["values"] == "counts":
        frame = log_cpm(frame, min(in_group.sum(), (~in_group).sum()))
    if about["covariates"]:
        blocks = pd.get_dummies(samples[about["covariates"]]).to_numpy(float)
        effects = np.linalg.lstsq(np.column_stack([blocks, in_group]), frame.T, rcond=None)[0][:-1]
        frame = frame - (blocks @ (effects - effects.mean(axis=0))).T
    found = {}
    for peer in filter(lambda peer: PEERS[peer].version, _COMPARED):
        real, decoyed = (
            PEERS[peer]
            .run(frame, in_group, within_limits(sets, frame.index), PEERS[peer].draws, 1)
            .answers[""]
            .sets
            for sets in (collection("hallmark"), random)
        )
        found[f"{peer}: rank"] = int(real["p"].rank(method="min")[about["target"]])
        found[f"{peer}: decoys reported"] = int((decoyed["q"] < LEVEL).sum())
    return found


def disease(name: str) -> dict:
    """The target's rank, as a share of the sets."""
    about = studies().loc[name]
    sets = analysed(name, collection("kegg"), min_size=MIN_SIZE // 3, max_size=MAX_SIZE).sets
    (position,) = np.flatnonzero(sets["set"].str.endswith(about["target"]))
    stored = {"PADOG": "rank_padog", "GSEA": "rank_gsea", "camera": "rank_camera"}
    return {
        "study": name,
        "target": about["target"],
        "setfdr": (position + 1) / len(sets),
        **{peer: float(about[column]) for peer, column in stored.items()},
    }


def perturbation_table() -> pd.DataFrame:
    found = pd.DataFrame([perturbation(name, compared=True) for name in of_use("perturbation")])
    found = pd.concat([found, pd.DataFrame([perturbation(name) for name in of_use("cells")])])

    def side_by_side(*columns: str) -> pd.Series:
        values = found.reindex(columns=columns).astype("Int64").astype("string").fillna("–")
        return values.agg(", ".join, axis=1)

    return pd.DataFrame(
        {
            "study": found["study"],
            "target": found["target"]
            + np.where(found["right direction"], "", " (wrong direction)"),
            "q": found["q"].map("{:.1g}".format),
            "rank: setfdr, camera, fgsea": side_by_side("rank", *_of_peers("rank")),
            "genes: called, BH, called only": side_by_side("called", "by gene", "called only"),
            "decoys": found["decoys"],
            "reported: setfdr, unstratified, camera, fgsea": side_by_side(
                "decoys reported", "unstratified", *_of_peers("decoys reported")
            ),
        }
    )


def _of_peers(measure: str) -> list[str]:
    return [f"{peer}: {measure}" for peer in _COMPARED]


def disease_table() -> pd.DataFrame:
    ranks = pd.DataFrame(map(disease, of_use("disease"))).select_dtypes("number")
    table = ranks.agg(["median", "mean"]).map("{:.0%}".format)
    return table.rename_axis(f"rank in {len(ranks)} studies").reset_index()


def source_table() -> pd.DataFrame:
    named = studies().reset_index().groupby("source", sort=False)["name"].agg(", ".join)
    places = named.index.str.replace(r"(\S+) (\S+) (\S+)", r"\1 `\2`, `\3`", regex=True)
    return pd.DataFrame(
        {"study": named.to_numpy(), "where": places.str.replace("github", "GitHub")}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="update docs/calibration.md")
    publish = parser.parse_args().publish
    tables = {
        "perturbations": perturbation_table,
        "diseases": disease_table,
        "sources": source_table,
    }
    for name, table in tables.items():
        show("calibration.md", name, table(), publish=publish)


if __name__ == "__main__":
    main()
