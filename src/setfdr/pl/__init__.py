"""Plots. Each takes `ax` and `show` as scanpy's do."""

from setfdr.pl.checks import diagnostics, p_histogram, z_histogram
from setfdr.pl.classes import class_histograms, class_share, covariate_trend, fdr_sd
from setfdr.pl.dots import dotplot
from setfdr.pl.expression import heatmap
from setfdr.pl.members import gene_set
from setfdr.pl.shared_genes import overlap

__all__ = [
    "class_histograms",
    "class_share",
    "covariate_trend",
    "diagnostics",
    "dotplot",
    "fdr_sd",
    "gene_set",
    "heatmap",
    "overlap",
    "p_histogram",
    "z_histogram",
]
