"""Snakemake's own view of the workflow."""

import re


def test_snakemakes_lint_misses_only_conda(fresh):
    """All jobs use the interpreter that runs Snakemake, whose libraries the code hash names."""
    titles = set(re.findall(r"^    \* (.*):$", fresh.run("--lint", succeeds=False), re.M))
    assert titles == {"Specify a conda environment or container for each rule."}
