"""Who leads a study after some change? A probe solves only as finely as that question needs.

Each scheme's mean GEE lies between what the solver has reached and its bound. A rough solve proves
most schemes far behind, and only the others are solved again. The last resort is the study's own
tolerance. So a probe names the leader that the changed study would name.

Another scheme *leads* if every leader of the study is behind by more than the solver's error. The
channels are taken as they are: their interval would make the winner look safer than it is.
"""

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from mwrc.analyses.rations import RationedSolver, Variants
from mwrc.analyses.work import Work
from mwrc.contest.verdict import in_the_contest
from mwrc.contest.winners import among_best, as_cell, leader, solver_reach
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.schemes import Lineup, Scheme
from mwrc.settings.typed import Question
from mwrc.table import Table

# A scheme's first tolerance is this share of its distance from the leader, within two limits.
_SHARE_OF_DISTANCE, _FINEST_FIRST, _ROUGHEST_FIRST = 0.75, 0.08, 0.9
_FINER = 5  # from the first tolerance to the second
_GUIDING_RTOL = 0.005  # the finest on a guide, whose own error is larger


@dataclass(frozen=True)
class Bounds:
    """What is known of the schemes' mean GEEs, by point and scheme."""

    schemes: Lineup
    gee: Floats  # is reached
    reach: Floats  # is not passed
    rtol: Floats  # the finest that a solve has met


class _Attempt(Enum):
    """The solves of a probe, in their order."""

    ROUGH = auto()
    FINER = auto()
    FINEST = auto()
    ROUGH_AGAIN = auto()  # where the finest ran out of boxes


class Lead(NamedTuple):
    # The one scheme that leads, if any works. Without a change, it is one of the study's leaders,
    # and these are all named.
    leaders: tuple[str, ...]
    has_changed: bool

    @property
    def leader(self) -> str:
        """For a cell of a file."""
        return as_cell(self.leaders)


class Prober:
    """It probes on all of a study's channels, or estimates the same from some of them."""

    def __init__(self, question: Question, top: Table, gains: Floats, work: Work) -> None:
        """`top` has the study's means at the question's SNR, a row for each scheme."""
        rivals = in_the_contest(top, question.schemes) or top  # the bound alone has no leader
        self.question, self.gains = question, gains
        self.schemes = question.schemes.pick(rivals.scheme)
        self.is_whole = bool(len(gains) == top.channels[0])
        reach = solver_reach(rivals.gee, rivals.upper_bound, question.solver.rtol)
        self.leads_now = among_best(self.schemes, rivals.gee, reach)
        self.start_has_converged = not rivals.not_converged.any()
        usual_boxes = dict(zip(self.schemes, rivals.iterations / rivals.channels, strict=True))
        self.solver = RationedSolver(question, work, usual_boxes, needs_proofs=self.is_whole)

        self._finest_rtol = max(question.solver.rtol, 0 if self.is_whole else _GUIDING_RTOL)
        self._first_rtol = dict(zip(self.schemes, _first_tolerances(rivals.gee), strict=True))
        self._known: dict[
            tuple[Hashable, Scheme], tuple[float, float, float]
        ] = {}  # by name, scheme
        self._corrections = dict.fromkeys(self.schemes, (1.0, 0.0))  # a factor and a shift
        if not self.is_whole:
            self._start_from(rivals.gee)

    def _start_from(self, gee_on_all: Floats) -> None:
        """Correct a guide's means so that, without a change, they are those of all channels."""
        unchanged = Variants(self.question.setup, self.question.switches)
        found = self.narrow(unchanged, self.schemes, self.is_inexact, is_close_race=True)
        for scheme, on_all, here in zip(self.schemes, gee_on_all, found.gee[0], strict=True):
            self._corrections[scheme] = (on_all / here, 0.0) if here > 0 else (1.0, on_all)

    def leads(self, variants: Variants, against: Collection[str] = ()) -> list[Lead | None]:
        """At each point. It is None where the work did not suffice to tell.

        With `against`, only those schemes and the study's leaders take part, in a close race.
        """
        names = self.schemes.names
        takes_part = self.leads_now | np.isin(names, list(against or names))
        schemes = self.schemes.compress(takes_part)
        leads_now = self.leads_now[takes_part]

        def still_open(bounds: Bounds) -> Flags:
            may_lead = self.may_lead(bounds)
            no_newcomer = ~(may_lead & ~leads_now).any(axis=1)
            is_settled = bounds.gee.any(axis=1) & (no_newcomer | (may_lead.sum(axis=1) == 1))
            return may_lead & self.is_inexact(bounds) & ~is_settled[:, None]

        bounds = self.narrow(variants, schemes, still_open, is_close_race=bool(against))
        best = among_best(schemes, bounds.gee, bounds.reach)
        first = leader(schemes, bounds.gee)[:, 0]
        found: list[Lead | None] = []
        for point, is_open in enumerate(still_open(bounds)):
            if is_open.any():
                found.append(None)
            elif best[point, leads_now].any():
                found.append(Lead(tuple(schemes.compress(leads_now).names), has_changed=False))
            elif best[point].any():
                found.append(Lead((schemes.names[first[point]],), has_changed=True))
            else:
                found.append(Lead((), bool(leads_now.any())))
        return found

    @property
    def margin(self) -> float:
        """By this factor a rough result must decide, for the study's own solve to agree."""
        return 1 + 3 * self.question.solver.rtol

    def may_lead(self, bounds: Bounds) -> Flags:
        highest = bounds.gee.max(axis=1, keepdims=True)
        return (bounds.reach * self.margin >= highest) & (bounds.reach > 0)

    def is_inexact(self, bounds: Bounds) -> Flags:
        return bounds.rtol > self._finest_rtol

    def narrow(
        self,
        variants: Variants,
        schemes: Lineup,
        still_open: Callable[[Bounds], Flags],
        is_close_race: bool = False,
    ) -> Bounds:
        """Solve ever more finely whatever is `still_open`, as far as the work lasts."""
        bounds = self._recall(variants, schemes)
        failed_at = np.zeros(bounds.gee.shape)  # a solve ran out of boxes, so a finer one would too
        for attempt in _Attempt:
            for scheme in sorted(schemes, key=self.solver.usual_boxes.__getitem__):
                at = schemes.members.index(scheme)
                is_open = still_open(bounds)[:, at]
                rtol = self._tolerance(scheme, attempt, int(is_open.sum()), is_close_race)
                can_tell_more = (failed_at[:, at] < rtol) & (rtol < bounds.rtol[:, at])
                if (points := np.flatnonzero(is_open & can_tell_more)).size:
                    self._improve(bounds, variants, points, at, rtol)
                    failed_at[points[bounds.rtol[points, at] > rtol], at] = rtol
        self._remember(variants, bounds)
        return bounds

    def _tolerance(
        self, scheme: Scheme, attempt: _Attempt, points: int, is_close_race: bool
    ) -> float:
        first, finest = self._first_rtol[scheme], self._finest_rtol
        if self.question.solver.method != "global":  # without a bound, a rough solve proves nothing
            return finest
        boxes = self.solver.usual_boxes[scheme] * points * len(self.gains)
        is_cheap = boxes < self.solver.work.overhead.of_call  # a second call would cost more
        if attempt is _Attempt.ROUGH_AGAIN:
            return max(first, finest)
        if attempt is _Attempt.FINEST or is_cheap or is_close_race:
            return finest
        return max(first if attempt is _Attempt.ROUGH else first / _FINER, finest)

    def _improve(
        self, bounds: Bounds, variants: Variants, points: Integers, at: int, rtol: float
    ) -> None:
        """Changes `bounds` of one scheme at these points."""
        scheme, count = bounds.schemes.members[at], 0
        gee, bound = np.zeros(len(points)), np.zeros(len(points))
        converged = np.full(len(points), True)
        for run in self.solver.runs(variants.at(points), scheme, rtol, self.gains):
            gee, bound = gee + run["gee"].sum(axis=0), bound + run["upper_bound"].sum(axis=0)
            converged, count = converged & run["converged"].all(axis=0), count + len(run["gee"])
        if count == 0:
            return
        reach = solver_reach(gee, bound, rtol)
        if not self.is_whole:  # a point is usually far better than its proof says
            reach = np.minimum(reach, gee * (1 + rtol / 2))
        is_met = converged | (reach <= gee * (1 + 2 * rtol))  # a few hard channels do no harm
        factor, shift = self._corrections[scheme]
        gee, reach = (total / count * factor + shift for total in (gee, reach))
        # A finished solve stands as it is, as the study's own would. Any other only adds to it.
        known = points, at
        bounds.gee[known] = np.where(is_met, gee, np.maximum(gee, bounds.gee[known]))
        bounds.reach[known] = np.where(is_met, reach, np.minimum(reach, bounds.reach[known]))
        bounds.rtol[known] = np.where(is_met, rtol, bounds.rtol[known])

    def _recall(self, variants: Variants, schemes: Lineup) -> Bounds:
        nothing = 0.0, np.inf, np.inf
        names = variants.names or [None] * len(variants)
        known = [[self._known.get((name, scheme), nothing) for scheme in schemes] for name in names]
        return Bounds(schemes, *np.moveaxis(np.array(known), -1, 0))

    def _remember(self, variants: Variants, bounds: Bounds) -> None:
        for point, name in enumerate(variants.names):
            for at, scheme in enumerate(bounds.schemes):
                known = point, at
                self._known[name, scheme] = (
                    bounds.gee[known],
                    bounds.reach[known],
                    bounds.rtol[known],
                )


def _first_tolerances(gee: Floats) -> list[float]:
    """A scheme that is far behind without a change needs only a rough proof with it."""
    ratio = np.divide(gee.max(), gee, out=np.full(len(gee), np.inf), where=gee > 0)
    return np.clip(_SHARE_OF_DISTANCE * (ratio - 1), _FINEST_FIRST, _ROUGHEST_FIRST).tolist()
