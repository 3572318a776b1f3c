"""Plots. Each takes `title`, `figsize`, `save`, `ax` and `show`."""

from setfdr.pl.checks import diagnostics, p_histogram, z_histogram
from setfdr.pl.classes import class_histograms, class_share, covariate_trend, fdr_sd
from setfdr.pl.expression import heatmap
from setfdr.pl.members import gene_set
from setfdr.pl.ranks import barcode, volcano
from setfdr.pl.scores import sample_scores
from setfdr.pl.shared_genes import network, overlap
from setfdr.pl.top_sets import dotplot, grid, overview

__all__ = [
    "barcode",
    "class_histograms",
    "class_share",
    "covariate_trend",
    "diagnostics",
    "dotplot",
    "fdr_sd",
    "gene_set",
    "grid",
    "heatmap",
    "network",
    "overlap",
    "overview",
    "p_histogram",
    "sample_scores",
    "volcano",
    "z_histogram",
]
