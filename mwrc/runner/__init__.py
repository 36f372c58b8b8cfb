"""Between the rules and the library: the only part that knows of jobs and of Snakemake."""
