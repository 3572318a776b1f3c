"""Draw the figures of docs/paper.md from the data of Efron (2008)."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import setfdr
from setfdr.pl.classes import class_histograms, class_share, covariate_trend, fdr_sd

FOLDER = Path(__file__).parents[1] / "docs" / "figures"


def save(name: str, *plots: Callable[..., Axes | None]) -> None:
    figure = Figure(figsize=(1.2 + 4.4 * len(plots), 3.9), layout="constrained")
    for plot, axes in zip(plots, figure.subplots(1, len(plots), squeeze=False).flat, strict=True):
        plot(ax=axes)
    figure.savefig(FOLDER / f"paper-{name}.png", dpi=100, metadata={"Software": None})


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    brain = setfdr.datasets.brain()
    z, x = brain["Zscore"], brain["x"]
    half = (x > 49.5).map({True: "front", False: "back"})
    nulls = [setfdr.separate_fdr(z, half, null=n, side="right") for n in ("theoretical", "mle")]
    save("histograms", *(partial(class_histograms, fit) for fit in nulls))
    save("share", partial(class_share, setfdr.class_fdr(z, x > 49.5, class_null="separate")))
    save("trend", partial(covariate_trend, z, x), partial(covariate_trend, setfdr.detrend(z, x), x))
    save("sd", partial(fdr_sd, setfdr.simulate_class_fdr()))

    p53_up = {"P53_UP": setfdr.datasets.p53_sets()["P53_UP"]}
    genes = setfdr.enrich(
        setfdr.datasets.p53(), p53_up, "status", group="WT", reference="MUT", method="t"
    ).scores
    small = [
        setfdr.class_fdr(z, x == 18),
        setfdr.class_fdr(genes["z"], genes["gene"].isin(p53_up["P53_UP"])),
    ]
    save("small-classes", *(partial(class_share, fit) for fit in small))


if __name__ == "__main__":
    main()
