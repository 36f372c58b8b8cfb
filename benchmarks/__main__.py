"""Measure mwrc beside its peers, and print a table: python -m benchmarks [PART ...]."""

import argparse
import os
import platform
import sys
from importlib import import_module
from importlib.util import find_spec

PARTS = (
    "exact",
    "monotonic",
    "game",
    "asymmetric",
    "fairness",
    "schedules",
    "written",
    "deployment",
    "radios",
    "long_term",
    "scaling",
    "channel_files",
    "workflow",
    "answers",
)
NEED_SCIP = ("monotonic", "asymmetric", "fairness", "schedules", "radios")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | mwrc | Beside | Ratio | Target | Check |\n|---|---|---|---|---|---|")
    all_agree = True
    for part in parts:
        if part in NEED_SCIP and not find_spec("pyscipopt"):
            print(f"| {part} | | | | | skipped: needs ./run pip install pyscipopt |")
            continue
        for row in import_module(f"benchmarks.{part}").measure():
            print(row, flush=True)
            all_agree &= row.agrees
    if not all_agree:
        sys.exit("Some rows do not reach the same accuracy on both sides.")


if __name__ == "__main__":
    main()
