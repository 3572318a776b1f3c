# Prints babelgene's human orthologues of mouse and yeast genes, the best supported first.
tables <- new.env()
invisible(lazyLoad(file.path(find.package("babelgene"), "R", "sysdata"), tables))
pairs <- subset(tables$orthologs_df, taxon_id %in% c(10090, 4932))
pairs$species <- ifelse(pairs$taxon_id == 10090, "mouse", "yeast")
columns <- c("species", "symbol", "entrez", "ensembl", "human_symbol")
write.table(pairs[order(-pairs$support_n), columns], stdout(), sep = "\t", quote = FALSE, row.names = FALSE)
