"""The least cancellation with which full duplex beats half, each with its best relaying scheme."""

from functools import cached_property, partial
from math import nan

from mwrc.analyses.probes import Bounds, Lead, Prober
from mwrc.analyses.rations import Variants
from mwrc.analyses.ways import Way
from mwrc.contest.changes import MOST_CANCELLATION_DB
from mwrc.contest.winners import NO_WINNER
from mwrc.model.arrays import Flags
from mwrc.table import Table


class Duel:
    """Full duplex against half, on the channels of one prober."""

    def __init__(self, prober: Prober) -> None:
        self._prober = prober
        self._relaying = prober.schemes.with_relay
        # More cancellation never hurts, so there is one change. The way starts one step below 0 dB,
        # which may be enough.
        self.way = Way("cancellation_db", -0.1, [MOST_CANCELLATION_DB])

    @cached_property
    def _half(self) -> Bounds | None:
        """None if the work did not suffice to find its best."""
        prober = self._prober

        def still_open(bounds: Bounds) -> Flags:
            return prober.may_lead(bounds) & prober.is_inexact(bounds)

        half = prober.narrow(self._variant({"duplex": 1.0}), self._relaying, still_open)
        return None if still_open(half).any() else half

    def bisect(self, within: float) -> None:
        hopeful = self._relaying
        while (value := self.way.next_value(within)) is not None and (half := self._half):
            keys = {"duplex": 0.0, "cancellation_db": value, "relay.cancellation_db": None}
            to_beat = half.reach.max() if half.gee.any() else 0.0
            still_open = partial(self._may_beat, to_beat)
            full = self._prober.narrow(self._variant(keys), hopeful, still_open)
            if full.gee.max() > to_beat:
                self.way.tried[value] = Lead((hopeful.names[full.gee.argmax()],), has_changed=True)
                # A scheme that is behind here stays behind with less.
                hopeful = hopeful.compress(full.reach[0] > to_beat)
            else:
                self.way.tried[value] = None if still_open(full).any() else Lead((), False)

    def _may_beat(self, to_beat: float, full: Bounds) -> Flags:
        margin = self._prober.margin
        none_does_yet = full.gee.max() <= to_beat * margin
        return none_does_yet & (full.reach * margin > to_beat) & self._prober.is_inexact(full)

    def _variant(self, keys: dict[str, float | None] | dict[str, float]) -> Variants:
        question = self._prober.question
        return Variants(question.setup.changed(keys), question.switches)

    def as_table(self) -> Table:
        """One row. The value is NaN if no cancellation is enough."""
        way = self.way
        if not way.is_settled or not (half := self._half):
            return duplex_row(complete=False)
        best_in_half = half.schemes.names[half.gee.argmax()] if half.gee.any() else NO_WINNER
        needed = nan if way.outside is None else way.outside
        converged, checked = self._prober.start_has_converged, self._prober.is_whole
        return duplex_row(needed, way.winner, best_in_half, converged, checked, complete=checked)


def duplex_row(
    cancellation_db: float = nan,
    full: str = "",
    half: str = "",
    converged: bool = True,
    checked: bool = False,
    complete: bool = True,
) -> Table:
    """Without arguments, the modes were not compared."""
    names = "cancellation_db", "winner_full", "winner_half", "converged", "checked", "complete"
    return Table.from_rows(names, [(cancellation_db, full, half, converged, checked, complete)])
