"""Enrichment of a plain list of genes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from setfdr import notices
from setfdr.enrichment import tables
from setfdr.enrichment.analysis import Analysis, analysing
from setfdr.enrichment.coexpression import Coexpression
from setfdr.enrichment.findings import Findings
from setfdr.enrichment.gene_statistics import GeneStatistics
from setfdr.errors import InputError, counted, listing, quoted
from setfdr.expression.comparisons import Comparison
from setfdr.expression.study import LeftOut
from setfdr.options.declared import ListOptions
from setfdr.scores.lists import Background, as_background
from setfdr.sets.collection import GeneSets, encoded
from setfdr.sets.gene_column import telling_ids
from setfdr.sets.matching import MatchedSets
from setfdr.sets.naming import Naming
from setfdr.stats.arrays import Mask
from setfdr.stats.overlap import fisher_test, overlap_p
from setfdr.text.names import Names


def list_findings(
    lists: Mapping[str, Names], collections: Sequence[GeneSets], options: ListOptions
) -> Findings:
    background = None if options.background is None else as_background(options.background)
    known_from = np.concatenate([*lists.values()])
    if background is not None:
        column = options.gene_symbols if options.gene_symbols in background.annotation else None
        known_from = telling_ids(
            background.ids,
            background.annotation,
            collections,
            column,
            mapped=options.id_map is not None,
        )
    naming = Naming(known_from, collections, options, map_is_optional=True)
    if background is None:
        background = _sets_as_background(naming.collections)
        names = background.ids
    else:
        names = naming.names(known_from, map_is_optional=True)
    table = pd.DataFrame({"name": names, "id": background.ids, "expression": background.expression})
    left_out = background.ids[names == ""]
    unnamed = [LeftOut("gene", gene, naming.why_unnamed) for gene in left_out]
    if unnamed:
        notices.note(
            f"Left out {counted(len(unnamed), 'gene')} of the background, listed or not"
            f" ({listing(left_out, 3)}): {naming.why_unnamed}."
        )
    table = table[names != ""].sort_values(["name", "expression", "id"], na_position="first")
    distinct = table.drop_duplicates("name", keep="last")
    genes = distinct["name"].to_numpy(dtype=object)
    coexpression = Coexpression(options.correlation, naming)
    assumed = coexpression.assumed_of(genes)
    with analysing(naming, options, len(lists)) as analysis:
        for name, ids in lists.items():
            found, outside = _found(
                name, ids[~pd.Index(ids).isin(left_out)], table, naming, options
            )
            z = distinct["name"].isin(found).to_numpy(float)
            statistics = GeneStatistics(
                comparison=Comparison(name),
                kind="scores",
                genes=genes,
                gene_ids=distinct["id"].to_numpy(dtype=object),
                z=z,
                effect=np.full(len(z), np.nan),
                expression=distinct["expression"].to_numpy(),
                annotation=background.annotation,
                statistic=np.nan,
                df=np.nan,
                contrasts=assumed.null_contrasts(z, signed=True, seed=options.seed),
                residuals=None,
                left_out=[*unnamed, *outside],
                signed=False,
                assumed=assumed,
            )
            _test(analysis, statistics, options)
    return analysis.findings({"gene_list": True})


def _sets_as_background(collections: Sequence[GeneSets]) -> Background:
    notices.warn(
        "There is no background, so the sets' own genes stand in. Sets of genes that your tissue"
        " expresses will then look enriched. Give all genes that could have made the list, as"
        " background, best with their level of expression."
    )
    return as_background(sorted({gene for sets in collections for gene in encoded(sets)[0]}))


def _found(
    name: str,
    ids: Names,
    table: pd.DataFrame,
    naming: Naming,
    options: ListOptions,
) -> tuple[set[str], list[LeftOut]]:
    """The names in the background of the listed genes; and the genes that it lacks."""
    name_of = dict(zip(table["id"], table["name"], strict=True))
    listed = pd.Series([name_of.get(gene) for gene in ids], ids, dtype=object)
    if listed.isna().any():
        # Beside the background's, since a short list says too little of what its ids are.
        both = np.r_[ids, table["id"].to_numpy(dtype=object)] if options.id_map is None else ids
        with notices.silenced():
            mapped = pd.Series(naming.names(both, map_is_optional=True)[: len(ids)], ids)
        listed = listed.where(listed.notna(), mapped.where(mapped.isin(table["name"])).to_numpy())
        name_of = dict(zip(table["name"].str.casefold(), table["name"], strict=True))
        by_case = mapped.str.casefold().map(name_of).where(listed.isna().to_numpy())
        if n_by_case := by_case.count():
            (notices.warn if 2 * n_by_case > len(ids) else notices.note)(
                f"Matched {counted(n_by_case, 'gene')} of the list {quoted(name)} by ignoring case."
                " Between species this is not orthology; for that, set species."
            )
        listed = listed.where(listed.notna(), by_case.to_numpy())
    found, outside = set(listed.dropna()), listed.index[listed.isna()].unique()
    whole = "the background" if options.background is not None else "the sets"
    if not found:
        raise InputError(
            f"The list {quoted(name)} and {whole} have no gene in common. The list has"
            f" {listing(ids, 3)}; {whole} {listing(table['id'], 3)}. Use the same ids and species"
            " in both, or give an id_map."
        )
    if 2 * len(found) > (n_genes := table["name"].nunique()):
        raise InputError(
            f"The list {quoted(name)} holds {len(found):,} of the {counted(n_genes, 'gene')} of"
            f" {whole}, which leaves few to compare it with. Give all measured genes as background,"
            " shorten the list, or give the genes' scores to enrich_scores."
        )
    if len(outside):
        (notices.note if options.background is None else notices.warn)(
            f"Left out {counted(len(outside), 'gene')} of the list {quoted(name)} that {whole}"
            f" lack{'s' * (options.background is not None)}: {listing(outside)}."
        )
    return found, [LeftOut("gene", gene, f"listed, but not in {whole}") for gene in outside]


def _test(analysis: Analysis, statistics: GeneStatistics, options: ListOptions) -> None:
    from setfdr.stats.calibrated.draws import NullDraws  # loads numba
    from setfdr.stats.calibrated.run import draws_for, null_variances

    z, assumed, strata = statistics.z, statistics.assumed, analysis.strata(statistics)
    assert assumed is not None
    matched = analysis.matched(statistics)
    testable = [sets for sets in matched if not sets.problem]
    draws = NullDraws(z, strata, statistics.contrasts, options.seed, analysis.workers, signed=False)
    memberships = [sets.membership for sets in testable]
    variances = null_variances(draws, memberships, options.n_draws, analysis.workers)
    chance = strata.means(z)

    def columns(sets: MatchedSets, variance: np.ndarray) -> dict[str, Any]:
        members = sets.membership
        count = np.rint(members.sums(z)).astype(np.int64)
        inflation = variance / np.maximum(members.sums(chance * (1 - chance)), 1e-12)
        correlation = assumed.behind(inflation, members, z)
        odds_ratio, p_fisher = fisher_test(count, members.sizes, int(z.sum()), len(z))
        return {
            "p": overlap_p(count, members.sizes, members.sums(chance), correlation, assumed.df),
            "correlation": correlation,
            "n_listed": count,
            "odds_ratio": odds_ratio,
            "p_fisher": p_fisher,
        }

    tested = [(sets, columns(sets, each)) for sets, each in zip(testable, variances, strict=True)]
    listed: Mask = z > 0
    record = {
        "n_listed": int(listed.sum()),
        "n_strata": len(strata),
        "draws": statistics.contrasts.scheme if statistics.contrasts else "independent",
        "n_draws": {s.collection: draws_for(s.membership, options.n_draws)[0] for s in testable},
    }
    analysis.keep(statistics, matched, tables.list_tables(statistics, tested, options), record)
    analysis.advance(1)
