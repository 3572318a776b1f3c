# Serves limma's set tests to peers.py: a line in with the request, a line out with the seconds taken.
suppressPackageStartupMessages(library(limma))
requests <- file("stdin", "r")
cat(as.character(packageVersion("limma")), "\n")
flush(stdout())

while (length(line <- readLines(requests, n = 1))) {
  request <- strsplit(line, "\t")[[1]]
  test <- request[1]
  rotations <- as.integer(request[2])
  path <- function(name) file.path(request[3], name)
  group <- scan(path("group"), quiet = TRUE)
  values <- matrix(readBin(path("values"), "double", file.size(path("values")) / 8), ncol = length(group))
  sets <- lapply(strsplit(readLines(path("sets")), " "), as.integer)
  names(sets) <- seq_along(sets)
  design <- cbind(1, group)

  set.seed(1)
  started <- Sys.time()
  if (test == "romer") {
    sides <- romer(values, sets, design, nrot = rotations)
    p <- pmin(1, 2 * pmin(sides[, "Up"], sides[, "Down"]))
  } else {
    correlation <- if (test == "camera") 0.01 else NA
    p <- camera(values, sets, design, inter.gene.cor = correlation, sort = FALSE)$PValue
  }
  seconds <- as.numeric(Sys.time() - started, units = "secs")
  writeBin(as.double(p), path("p"))
  cat(seconds, "\n")
  flush(stdout())
}
