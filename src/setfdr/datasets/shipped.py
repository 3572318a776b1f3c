"""The demo's data. `hsmm/README.md` has its source and licence."""

from pathlib import Path
from typing import TYPE_CHECKING

from setfdr.expression.read import read_expression

if TYPE_CHECKING:
    from anndata import AnnData

EXPRESSION = Path(__file__).parent / "hsmm" / "expression.tsv.gz"
SAMPLES = EXPRESSION.with_name("samples.tsv")


def myoblasts() -> "AnnData":
    """Single human myoblasts before and after differentiation.

    Returns
    -------
    118 cells × 10,640 genes, as log2(1 + FPKM). ``obs["time"]`` is ``"0h"`` or ``"72h"``.

    References
    ----------
    Trapnell et al. (2014), Nature Biotechnology 32:381.
    """
    return read_expression(EXPRESSION, samples=SAMPLES)
