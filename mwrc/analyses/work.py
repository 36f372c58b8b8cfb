"""The work that the search around an answer may do.

Work is counted in boxes of the global search, and not in seconds. So a study has the same answer on
every machine. A box takes about 4 µs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from mwrc.table import Table

SECONDS_PER_BOX = 4e-6
# Any study may do a little work, and one of many channels also a multiple of its own.
_OF_ONE_CHANNEL, _OF_MANY_CHANNELS, TIMES_ITS_OWN = 700_000, 200_000, 2.4
MOST_BOXES = 100_000_000


class Overhead(NamedTuple):
    """What a solve costs beside its boxes."""

    of_call: int
    of_instance: int


OVERHEADS = {"global": Overhead(1000, 5), "alternating": Overhead(30_000, 800)}


@dataclass
class Work:
    overhead: Overhead
    left: int
    on_spending: Callable[[int], None]

    def boxes_for_each(self, instances: int) -> int:
        """What one call can afford for each of so many instances. It may be below 0."""
        available = self.left - self.overhead.of_call
        return available // instances - self.overhead.of_instance

    def spend(self, instances: int, boxes: int) -> None:
        cost = self.overhead.of_call + instances * self.overhead.of_instance + boxes
        self.left -= cost
        self.on_spending(cost)


def work_of(means: Table) -> int:
    """What it took to solve these rows of a study's means."""
    of_instance = OVERHEADS[means.method[0]].of_instance
    return int(means.iterations.sum() + of_instance * means.channels.sum())


def budget_for(means: Table) -> int:
    """`means` has the study's rows at all SNRs, by one method."""
    if means.channels[0] == 1:
        return _OF_ONE_CHANNEL
    return min(_OF_MANY_CHANNELS + int(TIMES_ITS_OWN * work_of(means)), MOST_BOXES)
