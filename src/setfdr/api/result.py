"""`Enrichment`: the findings, with the means to store and export them."""

from collections.abc import Sequence

import pandas as pd

from setfdr.enrichment.findings import Findings, comparisons_matching, one_comparison
from setfdr.io.staging import write_file
from setfdr.text.files import FilePath


class Enrichment(Findings):
    """The result of `enrich` or `enrich_scores`."""

    def write(self, folder: FilePath, *, formats: str | Sequence[str] = ()) -> None:
        """Write the tables as TSV, the settings and notices as ``run.json``, and ``report.html``.

        An earlier result in the folder is replaced, all at once or not at all. Other files stay.

        Parameters
        ----------
        folder
            Made if it does not exist.
        formats
            Further files: ``"xlsx"``, ``"gmt"``, ``"enrichmentmap"`` or ``"gseapy"``.
        """
        from setfdr.io.exports import checked_formats, write_exports
        from setfdr.io.folder import REPORT_FILE, writing_result
        from setfdr.report.page import report_html

        names = checked_formats(formats)
        with writing_result(self, folder) as stage:
            (stage / REPORT_FILE).write_bytes(report_html(self))
            write_exports(self, stage, names)

    def report(self, path: FilePath) -> None:
        """Write the report: one HTML file that needs no network.

        It has a summary, a table to sort and search, each set's plot and genes, and a methods
        paragraph. Of a very large result it leaves out the genes of the weakest sets, and says so.
        """
        from setfdr.report.page import report_html

        write_file(path, report_html(self))

    def to_gseapy(self, *, group: object = None, within: object = None) -> pd.DataFrame:
        """The sets in the columns of GSEApy's ``enrichr``, for ``gseapy.dotplot`` and its kin.

        ``Overlap`` is the called genes over the set's size. The table has all comparisons, named
        in ``Comparison``, unless `group` or `within` narrows them.
        """
        from setfdr.io.other_tools import gseapy_table

        return gseapy_table(self, comparisons_matching(self, group, within))

    def write_xlsx(self, path: FilePath) -> None:
        """Write an Excel workbook: all sets, the members of the enriched ones, and all genes."""
        from setfdr.io.xlsx import workbook_bytes

        write_file(path, workbook_bytes(self))

    def write_gmt(self, path: FilePath) -> None:
        """Write each set's called genes as GMT, under names such as ``WT_vs_MUT:P53_UP:up``."""
        from setfdr.io.other_tools import write_called_gmt

        write_called_gmt(self, path)

    def write_enrichment_map(
        self, path: FilePath, *, group: object = None, within: object = None
    ) -> None:
        """Write the generic file of Cytoscape's EnrichmentMap.

        It holds one comparison. Where there are several, `group` and `within` choose it.
        """
        from setfdr.io.other_tools import enrichment_map_text

        write_file(path, enrichment_map_text(self, one_comparison(self, group, within)).encode())

    def _repr_html_(self) -> str:
        from setfdr.report.page import notebook_html

        return notebook_html(self)


def read_result(folder: FilePath) -> Enrichment:
    """Read what `Enrichment.write` or the command line wrote."""
    from setfdr.io.folder import read_findings

    return Enrichment(**vars(read_findings(folder)))
