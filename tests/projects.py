"""A working folder in which the tests run the real workflow."""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import warm_snakemake

ROOT = Path(__file__).resolve().parents[1]
DEFAULT_CONFIG = ROOT / "config/config.yaml"
CHECKOUT = ("Snakefile", "environment.yml", "config", "profiles", "workflow", "mwrc")
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
# A layer over the config, for a trial that must build all that there is.
TINY = {
    "scenarios": {
        "unit_noise": {"methods": ["exact"], "schemes": ["df"]},
        "low_noise": None,
        "board_to_board": None,
    },
    "game": None,
    "convergence": None,
    "asymmetric": None,
}


def stand_in(folder, name, script):
    """A shell script in place of a program, for a folder that comes first on PATH."""
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def _with_cores(arguments):
    line = list(map(str, arguments))
    return line if {"--cores", "--profile"} & set(line) else [*line, "--cores", "2"]


class Project:
    """A copy of the checkout, so that tests may edit its config and its code."""

    def __init__(self, folder):
        self.folder, self.results = folder, folder / "results"
        self.prefix, self.environment = [], ENVIRONMENT

    @classmethod
    def new(cls, folder):
        folder.mkdir()
        for name in CHECKOUT:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(
                ROOT / name, folder / name
            )
        return cls(folder)

    def copy(self, folder):
        return Project(shutil.copytree(self.folder, folder))

    def take_results(self, other, *but):
        """Those of a finished project, so that a run need only make what these patterns match."""
        shutil.copytree(other.results, self.results, dirs_exist_ok=True)
        for pattern in but:
            lacking = list(self.results.glob(pattern))
            assert lacking, pattern
            for path in lacking:
                path.unlink()

    def edit(self, old, new, path="config/config.yaml"):
        text = (self.folder / path).read_text("utf-8")
        assert old in text
        (self.folder / path).write_text(text.replace(old, new, 1), "utf-8")

    def add_to_config(self, text):
        with (self.folder / "config/config.yaml").open("a", encoding="utf-8") as file:
            file.write(text)

    def start(self, *arguments, command=("snakemake",), **options):
        line = [*self.prefix, *command, *_with_cores(arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options
        # Tests that run in a shell's background would pass on their deafness to Ctrl-C.
        options.setdefault("preexec_fn", partial(signal.signal, signal.SIGINT, signal.SIG_DFL))
        return subprocess.Popen(line, cwd=self.folder, env=self.environment, text=True, **options)

    def run(self, *arguments, succeeds=True, **options):
        """Run the workflow, and return all that it printed."""
        if options or self.prefix or self.environment is not ENVIRONMENT:
            status, printed = self._run_afresh(arguments, options)
        else:
            status, printed = warm_snakemake.run(_with_cores(arguments), self.folder, ENVIRONMENT)
        assert (status == 0) == succeeds, printed[-5000:]
        return printed

    def _run_afresh(self, arguments, options):
        process = self.start(*arguments, **options)
        try:
            printed = process.communicate(timeout=1200)[0]
        finally:
            process.kill()
        return process.returncode, printed

    def planned(self, *arguments):
        """The results that a run would write. A test holds these against a real run."""
        outputs = "".join(re.findall(r"output: .*\n", self.run("-n", *arguments)))
        return set(re.findall(r"results/([^.,\s][^,\s]*)", outputs))

    def rebuild(self, *arguments):
        """Run the workflow, and return the results that were written."""
        before = self._written()
        self.run(*arguments)
        return {name for name, _ in self._written().items() - before.items()}

    def started(self, rule):
        """How many jobs of a rule the last run started, from Snakemake's log."""
        return max(self.folder.glob(".snakemake/log/*.log")).read_text().count(f"rule {rule}:")

    def overlay(self, text):
        """The options that lay this text over the config."""
        (self.folder / "mine.yaml").write_text(text, "utf-8")
        return "--configfile", "mine.yaml"

    def files(self):
        found = (
            path.relative_to(self.results) for path in self.results.rglob("*") if path.is_file()
        )
        shown = (path for path in found if path.parts[0][0] != "." and path.name[0] != ".")
        return {path.as_posix(): self.results / path for path in shown}

    def _written(self):
        return {name: path.stat().st_mtime_ns for name, path in self.files().items()}

    def digests(self):
        return {
            name: hashlib.sha256(p.read_bytes()).hexdigest() for name, p in self.files().items()
        }

    def read(self, name):
        return pd.read_parquet(self.results / "data" / f"{name}.parquet")

    def claims(self):
        return pd.read_csv(self.results / "claims.csv", index_col="id")

    def page(self):
        return (self.results / "index.html").read_text("utf-8")
