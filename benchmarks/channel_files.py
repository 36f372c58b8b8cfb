"""Reading a file of a million channels, each time in a new process."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

from benchmarks.rows import Row, timed
from mwrc.model.gains import GAIN_COLUMNS, gains_digest

# VmHWM is the peak of this process alone; getrusage would count its parent's too.
_READ = """
import pathlib, sys
from mwrc.model.gains import gains_digest
from mwrc.channels import read_gains
print(gains_digest(read_gains(pathlib.Path(sys.argv[1])).gains))
print(pathlib.Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
"""


def _read(path: Path, count: int) -> tuple[float, float, bool]:
    """The seconds, the peak in MB, and whether the gains are exactly those saved."""
    gains = np.random.default_rng(0).exponential(size=(count, 6))
    write = csv.write_csv if path.suffix == ".csv" else parquet.write_table
    write(pa.table(list(gains.T), names=GAIN_COLUMNS), path)
    line = [sys.executable, "-c", _READ, str(path)]
    seconds, printed = timed(partial(subprocess.check_output, line, text=True))
    digest, kibibytes = printed.split()
    return seconds, int(kibibytes) * 1024 / 1e6, digest == gains_digest(gains)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        for kind in ("CSV", "parquet"):
            path = Path(scratch, f"channels.{kind.lower()}")
            (ours, peak, same), (beside, small_peak, _) = _read(path, 1_000_000), _read(path, 10)
            check = f"same gains; peak {peak:.0f} MB beside {small_peak:.0f} MB"
            yield Row(
                f"Read a {kind} file of a million channels beside ten", ours, beside, check, same
            )
