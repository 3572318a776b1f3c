"""`Enrichment`: the findings, with the means to store and export them."""

from setfdr.enrichment.findings import Findings
from setfdr.text.files import FilePath


class Enrichment(Findings):
    """The result of `enrich` or `enrich_scores`."""

    def write(self, folder: FilePath) -> None:
        """Write the tables as TSV, and the settings and notices as ``run.json``.

        An earlier result in the folder is replaced, all at once or not at all. Other files stay.
        """
        from setfdr.io.folder import writing_result

        with writing_result(self, folder):
            pass


def read_result(folder: FilePath) -> Enrichment:
    """Read what `Enrichment.write` or the command line wrote."""
    from setfdr.io.folder import read_findings

    return Enrichment(**vars(read_findings(folder)))
