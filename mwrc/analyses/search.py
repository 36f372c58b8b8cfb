"""What would change a study's answer, found within a work budget and confirmed on all channels.

A few channels guide the search where all would take too long. What they suggest is then confirmed
on all, the nearest change first. Whatever the budget leaves unconfirmed is marked as an estimate.
"""

from typing import NamedTuple

import numpy as np

from mwrc.analyses import break_even
from mwrc.analyses.duplex import Duel, duplex_row
from mwrc.analyses.probes import Lead, Prober
from mwrc.analyses.shortfall import falls_short, no_shares, served_shares
from mwrc.analyses.ways import Way
from mwrc.analyses.what_if import changes_of
from mwrc.analyses.work import OVERHEADS, Work, budget_for, work_of
from mwrc.contest.changes import Change
from mwrc.contest.crossings import CONFIRMED_WITHIN, FINEST
from mwrc.contest.winners import competing
from mwrc.model.arrays import Floats, Integers
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.model.grids import evenly_spread
from mwrc.settings.typed import Question
from mwrc.solvers.progress import progress
from mwrc.table import Table

# Of the work budget: what the guide's channels are chosen to take, and what they may take.
_PLANNED_FOR_THE_GUIDE, _MOST_FOR_THE_GUIDE = 0.2, 0.55
_FEWEST_GUIDING, _MOST_GUIDING = 2, 100
_FEWEST_STATES = 8  # with long_term, where fewer would leave too little to wait for
_SOLVES_PER_KEY = 2  # what a key's probes cost on one channel, in solves of the study
_NEAREST = 2  # these break-even values are confirmed before all else


class Findings(NamedTuple):
    break_even: Table
    changes: Table
    duplex: Table
    shares: Table  # of the floors


def search(question: Question, gains: Floats, means: Table) -> Findings:
    """`gains` are all of the study's, and `means` its rows at all SNRs by the question's solver."""
    top, budget = means.where(snr_db=means.snr_db.max()), budget_for(means)
    keys = [key for key in question.uncertain if key != "duplex"]
    with progress(budget) as advance:
        work = Work(OVERHEADS[question.solver.method], budget, advance)
        on_all = Prober(question, top, gains, work)
        count = _affordable_channels(question, top, budget)
        shares = no_shares(on_all.schemes)
        if falls_short(question, top):
            shares = served_shares(
                on_all, gains[_by_strength(gains)[evenly_spread(len(gains), count)]]
            )
        if count == len(gains):
            sample, guide = np.arange(count), on_all
        else:
            sample = _guiding_channels(gains, top, count)
            work.reserved = int((1 - _MOST_FOR_THE_GUIDE) * work.left)
            guide = Prober(question, top, gains[sample], work)

        found = estimated = _Search(
            guide, top, break_even.ways_of(question.setup, keys, guide.schemes)
        )
        estimated.explore()
        if not guide.is_whole:
            work.reserved = 0
            found = _Search(on_all, top, [way.to_confirm() for way in estimated.ways])
            found.confirm(estimated)

    duplex = found.duplex_row()
    return Findings(
        break_even=break_even.as_table(estimated.ways, found.ways, guide, sample.tolist()),
        changes=_changes_table(estimated.leads, found.leads),
        duplex=duplex if duplex.checked[0] else estimated.duplex_row(),
        shares=shares,
    )


class _Search:
    """The ways along the numbers, the larger changes and the duplex modes, on some channels."""

    def __init__(self, prober: Prober, top: Table, ways: list[Way]) -> None:
        self.prober, self.ways = prober, ways
        self.changes = changes_of(prober.question, top)
        self.leads: dict[Change, Lead | None] = dict.fromkeys(self.changes)
        self.duel = Duel(prober) if "duplex" in prober.question.uncertain else None

    def explore(self) -> None:
        """From nothing, with the most telling first."""
        within = FINEST if self.prober.is_whole else CONFIRMED_WITHIN
        break_even.bisect(self.prober, self.ways, within)
        self._try_changes(list(self.changes))
        if self.duel:
            self.duel.bisect(within)
        if self.prober.is_whole:
            break_even.try_the_steps_between(self.prober, self.ways)
            break_even.bisect(self.prober, self.ways, within)

    def confirm(self, estimated: "_Search") -> None:
        """One thing after another, so that the end of the work leaves none half done."""
        guessed = [way for way in self.ways if way.guess is not None]
        guessed.sort(key=lambda way: way.distance(way.guess))
        for way in guessed[:_NEAREST]:
            break_even.bisect(self.prober, [way], CONFIRMED_WITHIN)
        likely = [change for change, lead in estimated.leads.items() if lead and lead.has_changed]
        self._try_changes(likely)
        if self.duel and estimated.duel and estimated.duel.way.is_settled:
            self.duel.way.guess = estimated.duel.way.outside
            self.duel.bisect(CONFIRMED_WITHIN)
        for way in guessed[_NEAREST:]:
            break_even.bisect(self.prober, [way], CONFIRMED_WITHIN)
        self._try_changes([change for change in self.changes if change not in likely])
        for way in guessed[:_NEAREST]:
            break_even.bisect(self.prober, [way], CONFIRMED_WITHIN / 4)

    def _try_changes(self, changes: list[Change]) -> None:
        for change in changes:
            (self.leads[change],) = self.prober.leads(self.changes[change])

    def duplex_row(self) -> Table:
        return self.duel.as_table() if self.duel else duplex_row()


def _changes_table(
    estimates: dict[Change, Lead | None], on_all: dict[Change, Lead | None]
) -> Table:
    rows = []
    for change, checked in on_all.items():
        lead = checked or estimates[change] or Lead("", has_changed=False)
        rows.append((change.value, *lead, checked is not None))
    return Table.from_rows(("change", "leader", "changes_the_lead", "checked"), rows)


def _affordable_channels(question: Question, top: Table, budget: int) -> int:
    """How many channels the search can take. All need no confirming, so they get all the work."""
    count = int(top.channels[0])
    of_a_channel = work_of(top) / count * _SOLVES_PER_KEY * len(question.uncertain)
    affordable = int(_PLANNED_FOR_THE_GUIDE * budget / max(of_a_channel, 1))
    fewest = _FEWEST_STATES if question.switches.long_term else _FEWEST_GUIDING
    if count <= min(max(affordable / _PLANNED_FOR_THE_GUIDE, fewest), _MOST_GUIDING):
        return count
    return min(max(affordable, fewest), _MOST_GUIDING)


def _guiding_channels(gains: Floats, top: Table, count: int) -> Integers:
    """Spread evenly by strength. Those far too weak for any scheme would tell nothing."""
    served = top.served[competing(top.scheme)].max(initial=0)
    pool = _by_strength(gains)[: max(2 * served, count)]
    middles = (np.arange(count) + 0.5) * len(pool) / count
    return np.sort(pool[middles.astype(np.int64)])


def _by_strength(gains: Floats) -> Integers:
    """The channels from the strongest down, by their weakest link to the relay."""
    return np.argsort(-gains[:, : len(GAIN_COLUMNS)].min(axis=1), stable=True)
