# Makes up the data in this folder, and what limma, edgeR, locfdr and glm compute on it.
# Run it here: Rscript make.R
library(limma)
library(edgeR)
library(splines)
set.seed(1)

save_table <- function(table, name) {
  write.table(data.frame(id = rownames(table), table, check.names = FALSE), gzfile(paste0(name, ".tsv.gz")),
              sep = "\t", quote = FALSE, row.names = FALSE)
}

samples <- data.frame(
  genotype = rep(c("WT", "KO"), c(7, 8)),
  treatment = rep(c("veh", "drug", "veh", "drug"), c(3, 4, 4, 4)),
  batch = rep_len(c("a", "b", "c"), 15),
  age = round(runif(15, 20, 70), 1),
  row.names = sprintf("s%02d", 1:15)
)
samples$cell <- factor(paste(samples$genotype, samples$treatment, sep = "_"))
genes <- sprintf("g%04d", 1:1000)
effects <- matrix(rnorm(4000) * (runif(4000) < 0.1), 1000)[, samples$cell]
sd <- 0.4 * sqrt(5 / rchisq(1000, 5))
logs <- round(rnorm(1000, 8) + effects + sd * matrix(rnorm(15000), 1000), 2)
dimnames(logs) <- list(genes, rownames(samples))
gappy <- logs
gappy[runif(15000) < plogis(-1.8 - (logs - 8))] <- NA
counts <- matrix(rnbinom(15000, mu = 2^(rnorm(1000, 6, 2.5) + effects) %*% diag(runif(15, 0.5, 2)), size = 10), 1000,
                 dimnames = dimnames(logs))

z_of <- function(t, df) -sign(t) * qnorm(pt(-abs(t), df, log.p = TRUE), log.p = TRUE)
z_of_last <- function(values, design, trend = FALSE) {
  fit <- suppressWarnings(eBayes(lmFit(values, design), trend = trend))
  z_of(fit$t[, ncol(design)], fit$df.total)
}
z_of_contrasts <- function(design, contrasts) {
  fit <- eBayes(contrasts.fit(lmFit(logs, design), makeContrasts(contrasts = contrasts, levels = design)))
  if (length(contrasts) == 1) z_of(fit$t[, 1], fit$df.total) else qnorm(fit$F.p.value, lower.tail = FALSE)
}
model <- function(formula) model.matrix(formula, samples)
samples$KO <- as.numeric(samples$genotype == "KO")
samples$drug <- as.numeric(samples$treatment == "drug")
cells <- model(~ 0 + cell + batch)
colnames(cells) <- sub("cell", "", colnames(cells))

reads <- DGEList(counts)
reads <- calcNormFactors(reads[filterByExpr(reads, group = samples$cell), , keep.lib.sizes = FALSE])
samples$tmm <- reads$samples$norm.factors
pooled <- apply(logs, 1, function(gene) t.test(gene[samples$KO == 1], gene[samples$KO == 0], var.equal = TRUE)$statistic)

z <- data.frame(
  pooled = z_of(pooled, 13),
  moderated = z_of_last(logs, model(~KO)),
  formula = z_of_last(logs, model(~ ns(age, 2) + I(drug * age) + KO)),
  interaction = z_of_contrasts(cells, "(KO_drug - KO_veh) - (WT_drug - WT_veh)"),
  among_four = z_of_contrasts(cells, "(KO_drug + KO_veh + WT_drug)/3 - WT_veh"),
  two_of_four = z_of_contrasts(cells, "KO_drug - WT_drug"),
  any = z_of_contrasts(cells, c("KO_drug - WT_veh", "KO_veh - WT_veh", "WT_drug - WT_veh")),
  gappy = z_of_last(gappy, model(~KO)),
  gappy_batches = z_of_last(gappy, model(~ batch + KO)),
  gappy_interaction = z_of_last(gappy, model(~ KO * drug)),
  counts = z_of_last(cpm(reads, log = TRUE), model(~ KO * drug), trend = TRUE)[genes],
  row.names = genes
)

member <- seq_along(genes) %in% order(-z$pooled + 2 * rnorm(1000))[1:40]
slope <- summary(glm(member ~ z$pooled, binomial, control = list(epsilon = 1e-12)))$coefficients[2, ]
cases <- round(rnorm(4000, 0.2 + 3 * (runif(4000) < 0.05), 1.1), 4)
nulls <- locfdr::locfdr(cases, plot = 0)$fp0[c("thest", "mlest", "cmest"), ]

save_table(samples[c("genotype", "treatment", "batch", "age", "tmm")], "samples")
save_table(logs, "logs")
save_table(gappy, "gappy")
save_table(counts, "counts")
save_table(cbind(round(z, 5), member), "z")
save_table(data.frame(value = slope), "slope")
save_table(nulls, "nulls")
save_table(data.frame(z = cases), "cases")

small <- matrix(0:5, 3, dimnames = list(c("X", "Y", "Z"), c("a", "b")))
saveRDS(small, "matrix.rds")
saveRDS(Matrix::Matrix(small, sparse = TRUE), "sparse.rds")
saveRDS(list(counts = small, samples = data.frame(group = 1:2)), "list.rds")
