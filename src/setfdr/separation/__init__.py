"""A table of z-values with a class or a covariate, analysed both combined and separately."""
