"""Who wins at each point of a sweep, read from its table. Its answer and figures share this."""

from dataclasses import dataclass
from enum import StrEnum, auto
from itertools import compress

import numpy as np

from mwrc.contest.winners import AMONG_BEST, AMONG_BEST_OVERALL
from mwrc.model.arrays import Flags, Integers
from mwrc.model.schemes import Lineup
from mwrc.table import Batches, Column, Table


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
        by_scheme = _among_best(table)
        flags = np.array(list(by_scheme.values()), dtype=bool).reshape(-1, len(table))
        # Each outcome as one number: a bit for each winner, or a negative one for a failure.
        failures = list(Failure)
        unserved = np.where(
            table.feasible, failures.index(Failure.NO_RATE), failures.index(Failure.INFEASIBLE)
        )
        of_failure = np.where(table.converged, unserved, failures.index(Failure.UNDECIDED))
        bits = 1 << np.arange(len(flags))
        codes = np.where(flags.any(axis=0), bits @ flags, of_failure - len(failures))
        used, place = np.unique(codes, return_inverse=True)
        outcomes = [
            Outcome(failure=failures[code])
            if code < 0
            else Outcome(tuple(compress(by_scheme, code & bits)))
            for code in used
        ]
        return cls(outcomes, place)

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


def beating_the_cut_set(points: Batches, schemes: Lineup) -> Lineup:
    """The written schemes that do so at some point."""
    return schemes.written.where(
        lambda scheme: any(batch[f"beats_cut_set_{scheme.name}"].any() for batch in points)
    )


def overall_winners_differ(table: Table) -> Flags:
    """Where no scheme is among the best both by its mean GEE and by all bits over all energy."""
    by_mean, overall = (
        np.array(list(_among_best(own).values())) for own in (table, judged_overall(table))
    )
    return (by_mean != overall).any(axis=0) & ~(by_mean & overall).any(axis=0)


def judged_overall(table: Table) -> Table:
    """A study's sweep, with the winners by all bits over all energy in the place of its own."""
    columns = {AMONG_BEST + name: table[AMONG_BEST_OVERALL + name] for name in _among_best(table)}
    return table.with_columns(**columns, winners=table.winners_overall)


def _among_best(table: Table) -> dict[str, Flags]:
    """By scheme."""
    own = (name for name in table.columns if not name.startswith(AMONG_BEST_OVERALL))
    return {
        name.removeprefix(AMONG_BEST): table[name] for name in own if name.startswith(AMONG_BEST)
    }
