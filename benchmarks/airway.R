# The usual pipeline in R, from the same files to a table: Rscript airway.R COUNTS SAMPLES GMT IDS OUT
suppressPackageStartupMessages(library(edgeR))
paths <- commandArgs(TRUE)
counts <- read.csv(paths[1], row.names = 1)
samples <- read.csv(paths[2], row.names = 1)[colnames(counts), ]
lines <- strsplit(readLines(paths[3]), "\t")
sets <- setNames(lapply(lines, `[`, -(1:2)), sapply(lines, `[`, 1))
ids <- read.delim(paths[4], colClasses = "character")
ensembl <- strsplit(ids$ensembl, "|", fixed = TRUE)

design <- model.matrix(~ celltype + dex, samples)
reads <- DGEList(counts)
reads <- calcNormFactors(reads[filterByExpr(reads, design), , keep.lib.sizes = FALSE])
symbols <- rep(ids$symbol, lengths(ensembl))[match(rownames(reads), unlist(ensembl))]
index <- ids2indices(sets, symbols)
index <- index[lengths(index) >= 10 & lengths(index) <= 500]
write.csv(camera(voom(reads, design), index, design), paths[5])
