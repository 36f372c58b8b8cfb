"""What the channels of a study mean: each a problem of its own, or the states of one link."""

from dataclasses import dataclass

import numpy as np

from mwrc.table import Batches, Column, Table

MAX_STATES = 100_000  # of one link; each takes 6 kB or more while it is solved


@dataclass(frozen=True)
class EachChannel:
    """Each channel has its own optimum, and must meet the floors by itself.

    A piece of work is all schemes on one channel at one SNR.
    """

    measure = "mean"  # of the channels' efficiencies
    lets_traffic_wait = False

    def has_outage(self, channels: int) -> bool:
        """Whether each channel has its own outage, its own winner and its own starved users."""
        return channels > 1

    def together(self, channels: int) -> int:
        """How many of them one solve needs."""
        return 1

    def pieces_per_snr(self, channels: int, schemes: int) -> int:
        return channels

    def pieces_per_chunk(self, chunk_size: int) -> int:
        return chunk_size

    def solves_per_piece(self, channels: int, schemes: int) -> int:
        return schemes

    def in_order(self, pieces: Batches) -> Batches:
        """The rows of all pieces, by channel."""
        return pieces


@dataclass(frozen=True)
class LongTerm:
    """One schedule serves all channels, and the floors hold for the means.

    A piece of work is one scheme on all channels at one SNR.
    """

    measure = "long-term"  # the mean sum rate over the mean power
    lets_traffic_wait = True

    def has_outage(self, channels: int) -> bool:
        return False

    def together(self, channels: int) -> int:
        return channels

    def pieces_per_snr(self, channels: int, schemes: int) -> int:
        return schemes

    def pieces_per_chunk(self, chunk_size: int) -> int:
        return 1

    def solves_per_piece(self, channels: int, schemes: int) -> int:
        return channels

    def in_order(self, pieces: Batches) -> Batches:
        return [Table.stack(pieces).sorted_by("channel")]


Horizon = EachChannel | LongTerm
EACH_CHANNEL, LONG_TERM = EachChannel(), LongTerm()


def horizon_column(horizon: Horizon) -> dict[str, Column]:
    """For a table of means."""
    return {"long_term": np.array(horizon == LONG_TERM)}


def horizon_of(means: Table) -> Horizon:
    """A user's own table need not have that column."""
    return LONG_TERM if "long_term" in means and means.long_term.all() else EACH_CHANNEL
