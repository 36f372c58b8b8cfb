"""What would change a study's answer, found within a work budget and confirmed on all channels.

A few channels guide the search where all would take too long. What they suggest is then confirmed
on all, the nearest change first. Whatever the budget leaves unconfirmed is marked as an estimate.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mwrc.analyses import break_even
from mwrc.analyses.duplex import Duel, duplex_row
from mwrc.analyses.probes import Lead, Prober
from mwrc.analyses.shortfall import falls_short, no_shares, served_shares
from mwrc.analyses.what_if import changes_of
from mwrc.analyses.work import OVERHEADS, Work, budget_for, work_of
from mwrc.contest.changes import Change
from mwrc.contest.crossings import CONFIRMED_WITHIN, FINEST
from mwrc.contest.verdict import in_the_contest
from mwrc.contest.winners import among_best_columns
from mwrc.model.arrays import Floats, Integers
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.model.grids import evenly_spread
from mwrc.model.schemes import Lineup
from mwrc.settings.typed import Question
from mwrc.solvers.progress import progress
from mwrc.table import Table

_SHARE_OF_THE_GUIDE = 0.15  # of the work budget, by which its channels are chosen
_ROUGHLY = 0.26  # of the range: enough to tell which changes are the nearest
_FEWEST_GUIDING, _MOST_GUIDING = 2, 100
_FEWEST_STATES = 8  # where traffic may wait, as fewer would leave too little to wait for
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
    with progress(budget) as advance:
        work = Work(OVERHEADS[question.solver.method], budget, advance)
        on_all = Prober(question, top, gains, work)
        count = _affordable_channels(question, top, budget)
        shares = no_shares(on_all.schemes)
        if falls_short(question, top):
            shares = served_shares(
                on_all, gains[_by_strength(gains)[evenly_spread(len(gains), count)]]
            )
        guiding, found = np.arange(len(gains)), _Search(on_all, top)
        if count == len(gains):
            estimated = found
            _search_directly(found)
        else:
            guiding = _guiding_channels(gains, top, question.schemes, count)
            estimated = _Search(Prober(question, top, gains[guiding], work), top)
            _search_guided(found, estimated)

    duplex = found.duplex_row()
    return Findings(
        break_even=break_even.as_table(estimated.ways, found.ways, on_all, guiding.tolist()),
        changes=_changes_table(estimated.leads, found.leads, question.schemes),
        duplex=duplex if duplex.checked[0] else estimated.duplex_row(),
        shares=shares,
    )


class _Search:
    """The ways along the numbers, the larger changes and the duplex modes, on some channels."""

    def __init__(self, prober: Prober, top: Table) -> None:
        question = prober.question
        keys = [key for key in question.uncertain if key != "duplex"]
        self.prober = prober
        self.ways = break_even.ways_of(question.setup, keys, prober.schemes)
        self.changes = changes_of(question, top)
        self.leads: dict[Change, Lead | None] = dict.fromkeys(self.changes)
        self.duel = Duel(prober) if "duplex" in question.uncertain else None

    def bisect(self, places: Iterable[int], within: float) -> None:
        break_even.bisect(self.prober, [self.ways[place] for place in places], within)

    def try_changes(self, changes: Iterable[Change]) -> None:
        for change in changes:
            (self.leads[change],) = self.prober.leads(self.changes[change])

    def duplex_row(self) -> Table:
        return self.duel.as_table() if self.duel else duplex_row()


def _search_directly(search: _Search) -> None:
    """On all channels, with the most telling first."""
    every_way = range(len(search.ways))
    search.bisect(every_way, FINEST)
    search.try_changes(search.changes)
    if search.duel:
        search.duel.bisect(FINEST)
    break_even.try_the_steps_between(search.prober, search.ways)
    search.bisect(every_way, FINEST)


def _search_guided(search: _Search, guide: _Search) -> None:
    """One thing after another is estimated and confirmed, so that little is left half done."""

    def nearest_first(places: Iterable[int]) -> list[int]:
        changing = [place for place in places if guide.ways[place].outside is not None]
        return sorted(
            changing, key=lambda place: guide.ways[place].distance(guide.ways[place].outside)
        )

    def confirm(places: list[int]) -> None:
        for place in places:
            search.ways[place] = guide.ways[place].to_confirm()
            search.bisect([place], CONFIRMED_WITHIN)

    guide.bisect(range(len(guide.ways)), _ROUGHLY)
    changing = nearest_first(range(len(guide.ways)))
    guide.bisect(changing[: 2 * _NEAREST], CONFIRMED_WITHIN)
    changing = nearest_first(changing)
    confirm(changing[:_NEAREST])

    guide.try_changes(guide.changes)
    likely = [change for change, lead in guide.leads.items() if lead and lead.has_changed]
    search.try_changes(likely)
    if search.duel and guide.duel:
        guide.duel.bisect(CONFIRMED_WITHIN)
        search.duel.way = guide.duel.way.to_confirm()
        search.duel.bisect(CONFIRMED_WITHIN)

    guide.bisect(changing, CONFIRMED_WITHIN)
    confirm(nearest_first(changing[_NEAREST:]))
    search.try_changes(change for change in search.changes if change not in likely)
    search.bisect(changing[:_NEAREST], FINEST)


def _changes_table(
    estimates: dict[Change, Lead | None], on_all: dict[Change, Lead | None], schemes: Lineup
) -> Table:
    rows, leaders = [], []
    for change, checked in on_all.items():
        lead = checked or estimates[change]
        found = (lead.leader, lead.has_changed) if lead else ("", False)
        rows.append((change.value, *found, checked is not None))
        leaders.append([bool(lead and name in lead.leaders) for name in schemes.names])
    table = Table.from_rows(("change", "leader", "changes_the_lead", "checked"), rows)
    flags = np.array(leaders, dtype=bool).reshape(len(rows), len(schemes))
    return table.with_columns(**among_best_columns(schemes.names, flags))


def _affordable_channels(question: Question, top: Table, budget: int) -> int:
    """How many channels the search can take. All need no confirming, so they get all the work."""
    count = int(top.channels[0])
    of_a_channel = work_of(top) / count * _SOLVES_PER_KEY * len(question.uncertain)
    affordable = int(_SHARE_OF_THE_GUIDE * budget / max(of_a_channel, 1))
    fewest = _FEWEST_STATES if question.switches.horizon.lets_traffic_wait else _FEWEST_GUIDING
    if count <= min(max(affordable / _SHARE_OF_THE_GUIDE, fewest), _MOST_GUIDING):
        return count
    return min(max(affordable, fewest), _MOST_GUIDING)


def _guiding_channels(gains: Floats, top: Table, schemes: Lineup, count: int) -> Integers:
    """Spread evenly by strength. Those far too weak for any scheme would tell nothing."""
    served = in_the_contest(top, schemes).served.max(initial=0)
    pool = _by_strength(gains)[: max(2 * served, count)]
    middles = (np.arange(count) + 0.5) * len(pool) / count
    return np.sort(pool[middles.astype(np.int64)])


def _by_strength(gains: Floats) -> Integers:
    """The channels from the strongest down, by their weakest link to the relay."""
    return np.argsort(-gains[:, : len(GAIN_COLUMNS)].min(axis=1), stable=True)
