"""Compile both searches at installation, so that no user's first answer waits for them."""

import subprocess
import sys

from mwrc.solvers.methods import ASYMMETRIC_METHODS, GENERAL_SEARCH


def precompile() -> None:
    """Each has a process of its own, as numba compiles on one core."""
    modules = ASYMMETRIC_METHODS["global"].module, GENERAL_SEARCH
    lines = ([sys.executable, "-c", f"import {name}; {name}.precompile()"] for name in modules)
    codes = [process.wait() for process in list(map(subprocess.Popen, lines))]
    if any(codes):
        sys.exit("a search did not compile")
