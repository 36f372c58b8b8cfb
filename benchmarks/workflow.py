"""Whole runs of the workflow, each in a scratch folder."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.rows import Row, timed
from mwrc.model.gains import GAIN_COLUMNS

_SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
_STREET = _SNAKEFILE.parent / "config/examples/street.yaml"
_EDIT = "scenarios={board_to_board: {hardware: {adc: 200 mW}}}"
_STUDY = "asymmetric={three_boards: {channels: gains.csv, methods: global, chunk_size: 1e6}}"
_SWEEP = (
    "sweeps={{map: {{scenario: board_to_board, vary: {{"
    "hardware.adc: {{start: 1 mW, stop: 2 W, num: {}, spacing: log}}, "
    "link.gain_db: {{start: -90, stop: -50, num: 1000}}}}}}}}"
)


def run_workflow(folder: Path, *options: str, cores: int = 2, repeats: int = 1) -> float:
    line = [sys.executable, "-m", "snakemake", *options, "--cores", str(cores)]
    line += ["--snakefile", str(_SNAKEFILE), "--directory", str(folder)]
    return timed(partial(subprocess.run, line, check=True, capture_output=True), repeats)[0]


def _answer(folder: Path, config: Path, name: str) -> float:
    line = [str(Path(sys.executable).with_name("mwrc")), "answer", str(config), name]
    return timed(partial(subprocess.run, line, cwd=folder, check=True, capture_output=True), 3)[0]


def _largest_job(folder: Path) -> str:
    logs = "".join(log.read_text() for log in folder.glob("logs/**/*.log"))
    peaks = list(map(int, re.findall(r"with (\d+) MB", logs)))
    return f"{max(peaks)} MB" if peaks else "unknown"


def _results(folder: Path) -> dict[Path, bytes]:
    return {
        p.relative_to(folder): p.read_bytes() for p in folder.glob("results/**/*") if p.is_file()
    }


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        two, one, usual, large, slow, fresh = (Path(scratch, str(index)) for index in range(6))
        dry, cold = run_workflow(two, "-n", repeats=3), run_workflow(two)
        yield Row(
            "Cold run beside a dry run", cold, dry, f"largest job {_largest_job(two)}", at_most=20
        )
        alone, same = run_workflow(one, cores=1), _results(one) == _results(two)
        yield Row("Cold run, two cores beside one", cold, alone, "same bytes", same)
        edit = run_workflow(two, "--config", _EDIT)
        yield Row("Rerun after an edit of the ADC beside a dry run", edit, dry, "", at_most=8)

        named = run_workflow(fresh, "street", "--configfile", str(_STREET))
        yield Row("The example `street` by its name beside a dry run", named, dry, "", at_most=3.5)
        for name in ("street", "campus"):
            took = _answer(fresh, _STREET.with_stem(name), name)
            yield Row(f"`mwrc answer` for `{name}` beside a dry run", took, dry, "", at_most=2)

        gains = np.random.default_rng(0).exponential(size=(6, 1_000_000))
        csv.write_csv(pa.table(list(gains), names=GAIN_COLUMNS), one / "gains.csv")
        for when in ("first", "second"):
            took = run_workflow(one, "-n", "--config", _STUDY)
            yield Row(
                f"A {when} dry run with a CSV of a million channels beside none", took, dry, ""
            )

        target = "results/figures/sweep_map.png", "--config"
        million = run_workflow(usual, *target, _SWEEP.format(1000))
        ten_million = run_workflow(large, *target, _SWEEP.format(10_000))
        peaks = f"largest job {_largest_job(large)} beside {_largest_job(usual)}"
        yield Row(
            "Sweep and map, 10 million points beside 1", ten_million, million, peaks, at_most=10
        )
        alone = run_workflow(slow, *target, _SWEEP.format(1000), cores=1)
        same = _results(slow) == _results(usual)
        yield Row("Sweep of a million, two cores beside one", million, alone, "same bytes", same)
