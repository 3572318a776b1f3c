"""`GeneSets`: an immutable collection of named sets."""

import copy
import hashlib
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Real
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from setfdr import notices
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.limits import check_limit
from setfdr.stats.arrays import Ints, Mask
from setfdr.text.names import Names, as_name, as_names


class EncodedSets(dict[str, tuple[str, ...]]):
    """The names of sets whose genes are clean, and already in the form that `encoded` gives."""

    def __init__(
        self, names: Iterable[str], encoding: tuple[Names, Ints, Ints], signs: Ints | None = None
    ) -> None:
        super().__init__(dict.fromkeys(names, ()))
        self.encoding, self.signs = encoding, signs


class GeneSets(Mapping[str, tuple[str, ...]]):
    """An immutable mapping from set name to genes. `gene_sets` makes one from any source.

    Parameters
    ----------
    sets
        The genes of each set, or a dict of their weights. Names become strings, and a gene counts
        once in a set.
    name
        What results call the collection.
    descriptions
        By set name.
    version, licence, credit
        Where the collection comes from.
    signed
        Whether a gene with a negative weight counts with its sign turned. Only the weights' signs
        are used. None leaves them unused, with a warning.
    """

    _signs: Ints | None = None
    _signed, _species = False, ""

    def __init__(
        self,
        sets: Mapping[str, Iterable[object]],
        *,
        name: str = "custom",
        descriptions: Mapping[str, str] | None = None,
        version: str = "",
        licence: str = "",
        credit: str = "",
        signed: bool | None = None,
    ) -> None:
        check_limit("sets", len(sets), name)
        self._about = {"name": name, "version": version, "licence": licence, "credit": credit}
        self._position = {str(set_name): position for position, set_name in enumerate(sets)}
        if not sets or len(self._position) < len(sets) or "" in self._position:
            raise InputError(f"{name}: give one or more sets, each with a name of its own.")
        self._descriptions = {
            key: str((descriptions or {}).get(key) or "") for key in self._position
        }
        if isinstance(sets, EncodedSets):
            self._vocabulary, self._codes, self._starts = sets.encoding
            self._signs = sets.signs
        else:
            self._vocabulary, self._codes, self._starts, self._signs = _encode(sets)
        self._choose_signs(signed)

    def _choose_signs(self, signed: bool | None) -> None:
        self._signed = bool(signed)
        if signed and self._signs is None:
            raise InputError(
                f"{self.name} has no weights, so it cannot be signed. Give a table with the columns"
                " 'source', 'target' and 'weight', or a dict such as {'my set': {'MDM2': 1}}."
            )
        if signed is None and self._signs is not None:
            (notices.warn if np.any(self._signs < 0) else notices.note)(
                f"{self.name}: the weights are not used; every gene of a set counts alike. To turn"
                " the genes with a negative weight, set signed."
            )
        if signed and self._signs is not None and (n_zero := int(np.sum(self._signs == 0))):
            notices.warn(
                f"{self.name}: {counted(n_zero, 'member')} with no weight, a weight of 0, or"
                " weights that cancel are left out of the analysis."
            )

    @property
    def name(self) -> str:
        return self._about["name"]

    @property
    def signed(self) -> bool:
        """Whether the genes count with their `signs`."""
        return self._signed

    def signs(self, name: str) -> tuple[int, ...]:
        """Which way a set's genes are expected to go when it is active.

        Parameters
        ----------
        name
            The set.

        Returns
        -------
        For each of its genes in order, 1 to rise or −1 to fall.
        """
        if self._signs is None or not self._signed:
            return (1,) * len(self[name])
        return tuple(self._signs[self._span(name)].tolist())

    def _span(self, name: str) -> slice:
        position = self._position[name]
        return slice(self._starts[position], self._starts[position + 1])

    @property
    def version(self) -> str:
        return self._about["version"]

    @property
    def licence(self) -> str:
        return self._about["licence"]

    @property
    def credit(self) -> str:
        return self._about["credit"]

    @property
    def descriptions(self) -> Mapping[str, str]:
        """By set name; empty for a set that has none."""
        return MappingProxyType(self._descriptions)

    def __getitem__(self, name: str) -> tuple[str, ...]:
        return tuple(self._vocabulary[self._codes[self._span(name)]])

    def __iter__(self) -> Iterator[str]:
        return iter(self._position)

    def __len__(self) -> int:
        return len(self._position)

    def __repr__(self) -> str:
        sizes = f"{counted(len(self), 'set')} of {counted(len(self._vocabulary), 'gene')}"
        return f"<GeneSets {self.name!r}: {sizes}: {listing(self, 3)}>"

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256()
        for names in (self, self._descriptions.values(), self._vocabulary):
            digest.update("\0".join(names).encode(errors="replace") + b"\1")
        digest.update(self._codes.astype("<i4").tobytes() + self._starts.astype("<i8").tobytes())
        if self._signed and self._signs is not None:
            digest.update(self._signs.tobytes())
        return digest.hexdigest()


def encoded(sets: GeneSets) -> tuple[Names, Ints, Ints]:
    """The distinct genes; each member's position among them; where each set's members start."""
    return sets._vocabulary, sets._codes, sets._starts


def has_weights(sets: GeneSets) -> bool:
    return sets._signs is not None


def species_of(sets: GeneSets) -> str:
    """Empty unless it is known without a look at the genes."""
    return sets._species


def changed(sets: GeneSets, *, name: str | None = None, species: str | None = None) -> GeneSets:
    other = copy.copy(sets)
    other._about = sets._about | {"name": name or sets.name}
    other._species = sets._species if species is None else species
    return other


def with_signs(sets: GeneSets, signed: bool | None) -> GeneSets:
    other = copy.copy(sets)
    vars(other).pop("_digest", None)
    other._choose_signs(signed)
    return other


def carried_over(sets: GeneSets, targets: Ints, starts: Ints, n_targets: int) -> Any:
    """Sparse signs, sets × targets. Gene i stands for ``targets[starts[i]:starts[i + 1]]``.

    A target that a signed set reaches with both signs gets that of the majority, or drops out.
    """
    signs = sets._signs if sets.signed else None
    signs = np.ones(len(sets._codes), np.int16) if signs is None else signs.astype(np.int16)
    shape = len(sets), len(sets._vocabulary)
    members = sparse.csr_array((signs, sets._codes, sets._starts.astype(np.int32)), shape)
    links = (np.ones(len(targets), np.int16), targets, starts.astype(np.int32))
    product = members @ sparse.csr_array(links, (shape[1], n_targets))
    product.data = np.sign(product.data).astype(np.int8)
    return product


def provenance(sets: GeneSets) -> dict[str, str]:
    """What identifies a collection in the record of a run."""
    return {**sets._about, "sha256": sets._digest}


def _check_members(name: str, genes: object) -> None:
    if isinstance(genes, str | bytes) or not isinstance(genes, Iterable):
        raise InputError(
            f"The set {quoted(name)} must be a list of genes, not {quoted(genes)}. "
            "Write it as ['TP53', 'MDM2']."
        )
    # Iterating over either would give the names of its fields as genes.
    if isinstance(genes, pd.DataFrame) or (
        isinstance(genes, Mapping)
        and not all(weight is None or isinstance(weight, Real) for weight in genes.values())
    ):
        raise InputError(
            f"The set {quoted(name)} is a {type(genes).__name__} with the fields"
            f" {listing(genes, 4)}, and not a list of genes. Give the field that holds the genes,"
            " as in {'my set': ['TP53', 'MDM2']}."
        )


def _encode(sets: Mapping[str, Iterable[object]]) -> tuple[Names, Ints, Ints, Ints | None]:
    members: list[object] = []
    ends = []
    for name, genes in sets.items():
        _check_members(name, genes)
        members.extend(sorted(genes, key=as_name) if isinstance(genes, set | frozenset) else genes)
        ends.append(len(members))
    try:
        codes, spellings = pd.factorize(
            np.fromiter(members, object, len(members)), use_na_sentinel=False
        )
    except TypeError as error:
        raise InputError(f"Each set must be a flat list of gene names ({error}).") from None
    spelling_codes, vocabulary = pd.factorize(np.r_[np.array([""], object), as_names(spellings)])
    codes = spelling_codes[1:][codes] - 1  # a missing name becomes −1
    owners = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    keep = (codes >= 0) & _is_first(owners * len(vocabulary) + codes + 1)
    starts = np.searchsorted(owners[keep], np.arange(len(ends) + 1))
    signs = _signs_of(sets, ends)
    return (
        vocabulary[1:],
        codes[keep].astype(np.int32),
        starts,
        None if signs is None else signs[keep],
    )


def _signs_of(sets: Mapping[str, Iterable[object]], ends: list[int]) -> Ints | None:
    """None if no set has weights. Beside those that have, a plain list counts as all positive."""
    weighted = [
        (end, np.array(list(genes.values()), dtype=float))
        for end, genes in zip(ends, sets.values(), strict=True)
        if isinstance(genes, Mapping)
    ]
    if not any(weights.any() for _, weights in weighted):
        return None
    signs = np.ones(ends[-1], dtype=np.int8)
    for end, weights in weighted:
        signs[end - len(weights) : end] = np.sign(np.nan_to_num(weights))
    return signs


def _is_first(keys: Ints) -> Mask:
    """The keys come almost in order, so sorting them is far cheaper than hashing them."""
    order = np.argsort(keys, kind="stable")
    first = np.ones(len(keys), dtype=bool)
    first[order[1:][np.diff(keys[order]) == 0]] = False
    return first
