"""Who wins at each point of a sweep, read from its table. Its answer and figures share this."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from mwrc.contest.winners import names_in
from mwrc.model.arrays import Flags, Integers
from mwrc.table import Column, Table


class Failure(StrEnum):
    """Why a point has no winner."""

    NO_RATE = auto()  # no floor is missed, but no scheme carries data
    UNDECIDED = auto()  # the solver gave up
    INFEASIBLE = auto()


@dataclass(frozen=True)
class Outcome:
    winners: tuple[str, ...] = ()  # those that are among the best
    failure: Failure | None = None

    @property
    def is_too_close(self) -> bool:
        return len(self.winners) > 1

    def __str__(self) -> str:
        """For a file."""
        return self.failure or " ".join(self.winners)


@dataclass(frozen=True)
class Points:
    """The outcomes of a sweep's points. A million points have only a few different ones."""

    outcomes: list[Outcome]  # each once
    place: Integers  # of each point's outcome in that list

    @classmethod
    def of(cls, table: Table) -> "Points":
        """A scenario's sweep has only `winner`, and an old one no `feasible`."""
        cells = table["winners" if "winners" in table else "winner"]
        feasible = table.feasible if "feasible" in table else True
        names, of_point = np.unique(cells, return_inverse=True)
        winners = [names_in(name) for name in names.tolist()]
        failures = [Outcome(failure=failure) for failure in Failure]
        known = [*failures, *map(Outcome, winners)]
        of_failure = np.where(table.converged, np.where(feasible, 0, 2), 1)  # as `Failure` runs
        has_winner = np.array([bool(own) for own in winners])[of_point]
        in_known = np.where(has_winner, len(failures) + of_point, of_failure)
        used, place = np.unique(in_known, return_inverse=True)
        return cls([known[at] for at in used], place)

    def among(self, wanted: list[Outcome]) -> Flags:
        """By point, whether its outcome is one of these."""
        return np.array([outcome in wanted for outcome in self.outcomes])[self.place]

    @property
    def is_too_close(self) -> Flags:
        return self.among([outcome for outcome in self.outcomes if outcome.is_too_close])

    @property
    def counts(self) -> dict[Outcome, int]:
        return dict(zip(self.outcomes, np.bincount(self.place).tolist(), strict=True))

    def as_column(self) -> Column:
        return np.array([str(outcome) for outcome in self.outcomes])[self.place]


def overall_winners_differ(table: Table) -> Flags:
    """Where no scheme is among the best both by its mean GEE and by all bits over all energy."""
    cells = zip(table.winners.tolist(), table.winners_overall.tolist(), strict=True)
    pairs = ((names_in(mean), names_in(overall)) for mean, overall in cells)
    return np.array([mean != overall and set(mean).isdisjoint(overall) for mean, overall in pairs])
