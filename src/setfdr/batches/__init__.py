"""Many comparisons from one table of jobs: resumable, on local processes or a Dask cluster."""
