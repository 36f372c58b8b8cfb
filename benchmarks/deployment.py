"""Given traffic beside floors, and amplifiers that roll off beside a tuned schedule."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from time import process_time

from benchmarks.rows import Row, rayleigh_network, timed
from mwrc import AsymmetricNetwork, maximize_gee

DRAWS, SNRS_DB, FLOOR, LIGHT, ASLEEP = 50, range(10, 31, 10), 0.3, 1e-3, 1e-3


def measure() -> Iterator[Row]:
    floors = rayleigh_network(DRAWS, 4, SNRS_DB, FLOOR)
    for scheme in ("df", "nnc", "af_snd", "af_ian", "tdma", "xor", "lattice"):
        for traffic in (FLOOR, LIGHT):
            network = replace(floors, min_rate=0, traffic=traffic, p_silent=ASLEEP)
            work = f"Traffic of {traffic:g} with {scheme} beside floors"
            yield _row(work, (network, scheme), (floors, scheme), at_most=2)
    class_b = replace(floors, pa_rolloff=0.5)
    for scheme, at_most in (("df", 20), ("af_ian", 100), ("nnc", None), ("af_snd", None)):
        work = f"Class B with {scheme} beside a tuned af_snd"
        yield _row(work, (class_b, scheme), (floors, "af_snd"), at_most)


def _row(
    work: str,
    ours: tuple[AsymmetricNetwork, str],
    beside: tuple[AsymmetricNetwork, str],
    at_most: float | None,
) -> Row:
    times = []
    for problem in (beside, ours):
        solve = partial(maximize_gee, *problem, time_sharing=True)
        solve(max_iterations=1)  # it reads the formulas once
        seconds, best = timed(solve, clock=process_time)
        times.append(seconds / best.gee.size)
    check = f"{best.iterations.mean():,.0f} boxes"
    return Row(work, times[1], times[0], check, bool(best.converged.all()), None, at_most)
