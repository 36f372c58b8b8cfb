"""Time and memory of one library call at ten times the usual batch, and with two workers."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from benchmarks.game import CIRCUITS
from benchmarks.long_term import fading_link
from benchmarks.rows import Row, random_network, rayleigh_network, timed
from mwrc import AsymmetricNetwork, find_equilibrium, maximize_gee


def _peak_megabytes(work: Callable[[], Any]) -> float:
    """What the call allocates, its result included."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _with_floors(size: int) -> AsymmetricNetwork:
    return rayleigh_network(size // 3, 4, range(10, 31, 10), min_rate=0.3)


def measure() -> Iterator[Row]:
    calls: list[tuple[str, int, Any, Any]] = [
        ("`exact`", 1_000_000, random_network, maximize_gee),
        ("`monotonic`", 1000, random_network, partial(maximize_gee, method="monotonic")),
        ("Equilibria", 100_000, random_network, partial(find_equilibrium, **CIRCUITS)),
        ("`global`", 3500, lambda size: rayleigh_network(size // 7, psi=4), maximize_gee),
        ("Schedules", 600, _with_floors, partial(maximize_gee, time_sharing=True)),
        ("`long_term`", 1000, fading_link, partial(maximize_gee, long_term=True)),
    ]
    for name, size, network_of, solve in calls:
        usual, large = (partial(solve, network_of(n), "af_snd") for n in (size, 10 * size))
        beside, (ours, found) = timed(usual)[0], timed(large, repeats=1)
        peaks = f"peak {_peak_megabytes(large):.3g} MB beside {_peak_megabytes(usual):.2g} MB"
        work = f"{name} af_snd, {10 * size:,} beside {size:,}"
        yield Row(work, ours, beside, peaks, found.converged.all())

    for name, network in (
        ("`exact`", random_network(5 * 10**6)),
        ("`global`", rayleigh_network(1000, 4)),
    ):
        solve = partial(maximize_gee, network, "af_snd")
        (one, alone), (two, shared) = (timed(partial(solve, workers=count)) for count in (1, 2))
        pairs = zip(alone.columns().values(), shared.columns().values(), strict=True)
        same = all(first.tobytes() == second.tobytes() for first, second in pairs)
        work = f"{name} af_snd, {alone.gee.size:,}, two workers beside one"
        yield Row(work, two, one, "same bytes", same, faster_by=1.7)
