"""`global` with each option for fairness, on 3,000 instances, beside SCIP on the first 9."""

from collections.abc import Iterator

from benchmarks.asymmetric import DRAWS, beside_scip
from benchmarks.rows import Row, rayleigh_network

SNRS_DB, SAMPLE, TARGET = range(10, 31, 10), 9, 500


def measure() -> Iterator[Row]:
    free, floored = (rayleigh_network(DRAWS, 4, SNRS_DB, min_rate) for min_rate in (0, 0.3))
    yield from beside_scip("released receivers", free, SAMPLE, 2000, release_idle_receivers=True)
    yield from beside_scip("floors of 0.3", floored, SAMPLE, TARGET)
    yield from beside_scip("equal rates", free, SAMPLE, TARGET, equal_rates=True)
