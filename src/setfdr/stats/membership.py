"""Which cases belong to which sets."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from setfdr.stats.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Membership:
    """Set s holds the cases ``members[starts[s]:starts[s + 1]]``, each once, in rising order."""

    starts: Ints
    members: Ints
    n_cases: int

    @classmethod
    def of_mask(cls, member: Mask) -> "Membership":
        """One set."""
        members = np.flatnonzero(member)
        return cls(np.array([0, members.size]), members, member.size)

    @property
    def n_sets(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    @cached_property
    def owners(self) -> Ints:
        """The set of each entry of `members`."""
        return np.repeat(np.arange(self.n_sets), self.sizes)

    def sums(self, values: Floats) -> Floats:
        """Each set's sum over its members of `values`, which has a row for each case."""
        return self._indicator @ values

    def part(self, sets: slice) -> "Membership":
        """A run of consecutive sets."""
        first, last, _ = sets.indices(self.n_sets)
        starts = self.starts[first : last + 1]
        return Membership(starts - starts[0], self.members[starts[0] : starts[-1]], self.n_cases)

    @cached_property
    def _indicator(self) -> sparse.csr_array:
        # Single precision, so that a product keeps the precision of the values.
        ones = np.ones(len(self.members), dtype=np.float32)
        return sparse.csr_array((ones, self.members, self.starts), (self.n_sets, self.n_cases))
