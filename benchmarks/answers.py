"""The slowest answers among random studies, from the command's start to its end."""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import mwrc
from benchmarks.random_studies import random_study
from benchmarks.rows import Row, timed
from benchmarks.workflow import run_workflow

_STUDIES, _DRAWS = 50, (10, 20, 50, 100)
_BETWEEN_DRY_RUNS = 5  # a shared machine's speed drifts, so they are timed again and again


class _Timing(NamedTuple):
    took: float
    allowed: float
    seed: int
    is_cut_short: bool

    @property
    def share(self) -> float:
        return self.took / self.allowed


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        one = list(_timings(Path(scratch), (1,)))
        yield _row("one channel, beside 2 dry runs", one)
        many = list(_timings(Path(scratch), _DRAWS))
        yield _row("10 to 100 channels, beside 4 solves and a dry run", many)


def _timings(folder: Path, draws: tuple[int, ...]) -> Iterator[_Timing]:
    config, dry = folder / "study.json", 0.0
    line = [str(Path(sys.executable).with_name("mwrc")), "answer", str(config)]
    for seed in range(_STUDIES):
        if seed % _BETWEEN_DRY_RUNS == 0:
            dry = run_workflow(folder, "-n")
        count = draws[seed % len(draws)]
        config.write_text(json.dumps({"asymmetric": {"mine": random_study(seed, count)}}))
        answer = partial(subprocess.run, line, cwd=folder, check=True, capture_output=True)
        took, done = timed(answer, 1)
        allowed = 2 * dry if count == 1 else 4 * _seconds_to_solve(config) + dry
        yield _Timing(took, allowed, seed, b"work budget" in b" ".join(done.stdout.split()))


def _seconds_to_solve(config: Path) -> float:
    """Without Python's start, and with the solver loaded."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        study = mwrc.load_config(config).asymmetric["mine"]
    mwrc.maximize_gee(
        mwrc.AsymmetricNetwork(uplink_gain=1, downlink_gain=1, p_user_max=1, p_relay_max=1), "df"
    )
    return timed(partial(mwrc.solve_study, study), 1)[0]


def _row(work: str, timings: list[_Timing]) -> Row:
    worst = max(timings, key=lambda timing: timing.share)
    check = (
        f"seed {worst.seed}; median {median(timing.share for timing in timings):.2f}×; "
        f"the budget cut {sum(timing.is_cut_short for timing in timings)} short"
    )
    return Row(f"Worst of {_STUDIES} answers, {work}", worst.took, worst.allowed, check, at_most=1)
