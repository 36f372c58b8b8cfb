"""What the summary of one point says of the schemes, as facts that a sentence can be made of."""

from dataclasses import dataclass

import numpy as np

from mwrc.contest.winners import competing
from mwrc.model.arrays import Flags
from mwrc.model.schemes import Lineup
from mwrc.table import Table

# An interval rests on the spread of the channels that carry the bits. Fewer cannot show it.
_FEWEST_CARRYING = 10


@dataclass(frozen=True)
class Verdict:
    """The rows of the competing schemes, by falling GEE."""

    best: Table  # the leader, then those that cannot be told apart from it; none without a winner
    behind: Table  # the others: clearly behind, or all of them if none carries data
    schemes: Lineup  # all that the rows can name

    @classmethod
    def of(cls, rows: Table, schemes: Lineup) -> "Verdict":
        """`rows` has one for each scheme, with the columns of `summarise`."""
        rivals = by_falling_gee(in_the_contest(rows, schemes))
        return cls(rivals.where(among_best=True), rivals.where(among_best=False), schemes)

    @property
    def names(self) -> list[str]:
        """Of the schemes that are among the best."""
        return self.best.scheme.tolist()

    @property
    def winners(self) -> Lineup:
        return self.schemes.pick(self.best.scheme)

    @property
    def losers(self) -> Lineup:
        return self.schemes.pick(self.behind.scheme)

    @property
    def is_too_close(self) -> bool:
        return len(self.best) > 1

    @property
    def lead(self) -> float | None:
        """A clear winner's GEE over the second's, minus 1. None unless both carry data."""
        if len(self.best) != 1 or not self.behind or self.behind.gee[0] == 0:
            return None
        return self.behind.behind[0] / self.behind.gee[0]

    @property
    def rest_is_proven_to_fail(self) -> bool:
        """Whether no scheme but the best can carry any data."""
        return not (self.behind.gee.any() or self.behind.not_converged.any())


def in_the_contest(rows: Table, schemes: Lineup) -> Table:
    """The rows of the rivals, but for one whose formulas must be wrong."""
    is_wrong = rows.columns.get("beats_cut_set", False)
    return rows.take(competing(schemes.pick(rows.scheme)) & np.logical_not(is_wrong))


def has_too_few_channels(rows: Table) -> Flags:
    """Whether a result rests on a few rare channels. A small study just has a wide interval."""
    carrying = rows.carrying_channels
    return (carrying > 0) & (carrying < np.minimum(_FEWEST_CARRYING, rows.channels / 4))


def by_falling_gee(rows: Table) -> Table:
    return rows.take(np.argsort(-rows.gee, kind="stable"))


def of_best_method(means: Table) -> Table:
    """A study's means have its most accurate method first."""
    return means.where(method=means.method[0])


def top_rows(means: Table) -> Table:
    """What an answer is about: one method's means at the top of the SNR axis, by falling GEE."""
    return by_falling_gee(means.where(snr_db=means.snr_db.max()))


def other_overall_winners(rows: Table) -> list[str]:
    """The best by all bits over all energy, if none of them is among the best by mean GEE."""
    if np.any(rows.among_best & rows.among_best_overall):
        return []
    return rows.scheme[rows.among_best_overall].tolist()
