"""The real z-values on which R's reference values were computed."""

from functools import cache

import pandas as pd


@cache
def brain(shared):
    return pd.read_csv(shared / "data/zvalues/brain.csv")


@cache
def z_of(shared, name):
    if name == "p53":
        scores = pd.read_csv(shared / "reference/p53_scores.tsv.gz", sep="\t", na_filter=False)
        return scores.set_index("gene")["z"]
    if name == "brain":
        return brain(shared)["Zscore"]
    return pd.read_csv(shared / f"data/zvalues/{name}.csv")["z"]
