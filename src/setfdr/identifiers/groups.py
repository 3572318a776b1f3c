"""Ids that stand for several genes: a protein group, ``A;B``."""

import re

import numpy as np

from setfdr import notices
from setfdr.errors import counted, quoted
from setfdr.text.names import Names

_BETWEEN = re.compile(r"\s*;\s*")


def one_of_each_group(names: Names, vocabulary: set[str]) -> Names:
    """A group goes by the first of its genes that the sets hold and that no other row stands for.

    So a measurement counts once in any set. Sets that write groups themselves need none of this.
    """
    if ";" not in "".join(names.tolist()) or any(map(_BETWEEN.search, vocabulary & {*names})):
        return names
    free = set(map(str.casefold, vocabulary)) - set(map(str.casefold, names.tolist()))
    chosen = {}
    for name in sorted(set(filter(_BETWEEN.search, names.tolist()))):
        genes = [gene for gene in _BETWEEN.split(name) if gene.casefold() in free]
        if genes:
            chosen[name] = genes[0]
            free.remove(genes[0].casefold())
    if chosen:
        example = next(iter(chosen))
        notices.note(
            f"Matched {counted(len(chosen), 'group')} of genes by the first that the sets hold:"
            f" {quoted(example)} is {quoted(chosen[example])}."
        )
    return np.array([chosen.get(name, name) for name in names.tolist()], dtype=object)
