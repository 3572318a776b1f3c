"""The demo's data. `hsmm/README.md` has its source and licence."""

from pathlib import Path
from typing import TYPE_CHECKING

from setfdr.expression.read import read_expression

if TYPE_CHECKING:
    from anndata import AnnData

EXPRESSION = Path(__file__).parent / "hsmm" / "expression.tsv.gz"
SAMPLES = EXPRESSION.with_name("samples.tsv")


def myoblasts() -> "AnnData":
    """Single human myoblasts before and after differentiation, from Trapnell et al. (2014).

    10,640 genes × 118 cells, as log2(1 + FPKM). ``obs["time"]`` is ``"0h"`` or ``"72h"``.
    """
    return read_expression(EXPRESSION, samples=SAMPLES)
