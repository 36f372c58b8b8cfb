"""Who leads a study after some change? A probe solves only as finely as that question needs.

Each scheme's mean GEE lies between what the solver has reached and its bound. A rough solve proves
most schemes far behind, and only the others are solved again. The last resort is the study's own
tolerance. So a probe names the leader that the changed study would name.

Another scheme *leads* if every leader of the study is behind by more than the solver's error. The
channels are taken as they are: their interval would make the winner look safer than it is.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mwrc.analyses.case import Case, solve
from mwrc.analyses.work import Work
from mwrc.contest.outcomes import Outcomes
from mwrc.contest.winners import NO_WINNER, among_best, competing, leader, solver_reach
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.system import Setup
from mwrc.settings.typed import Question, Switches
from mwrc.table import Table

# A scheme's first tolerance is this share of its distance from the leader, within some limits.
_SHARE_OF_DISTANCE, _FINEST_FIRST, _ROUGHEST_FIRST = 0.75, 0.08, 0.9
_FINER = 5  # from the first tolerance to the second. The third is the study's own
# Where distortion caps the SINRs, an optimum can be a plateau whose proof takes a million boxes.
# So an instance gets only so many times what it took in the study, a fixed number, or a share of
# the work that is left, whichever is most.
_TIMES_THE_USUAL, _ALWAYS_ALLOWED, _SHARE_OF_THE_REST = 6, 3000, 0.05
# A sample only guides, so it needs good points and no proofs.
_GUIDING_RTOL, _GUIDING_BOXES = 0.005, 2000
_FEWEST_BOXES = 20  # with fewer for each instance, a solve proves nothing
_INSTANCES_AT_ONCE = 5000  # it bounds the memory


@dataclass(frozen=True)
class Variants:
    """Changed versions of a study, one at each point."""

    setup: Setup
    switches: Switches
    values: dict[str, Floats] = field(default_factory=dict)  # by key; then by point and user
    gain_factors: Floats = field(default_factory=lambda: np.ones((1, 1)))  # by point and link

    def __len__(self) -> int:
        return len(self.gain_factors)

    def at(self, points: Integers) -> "Variants":
        values = {key: own[points] for key, own in self.values.items()}
        return replace(self, values=values, gain_factors=self.gain_factors[points])


@dataclass(frozen=True)
class Bounds:
    """What is known of the schemes' mean GEEs, by point and scheme."""

    schemes: list[str]
    gee: Floats  # is reached
    reach: Floats  # is not passed
    is_exact: Flags  # to the study's tolerance


class Lead(NamedTuple):
    leader: str  # or NO_WINNER
    has_changed: bool


class Prober:
    """It probes on some of a study's channels, or on all."""

    def __init__(self, question: Question, top: Table, gains: Floats, work: Work) -> None:
        """`top` has the study's means at the question's SNR, a row for each scheme."""
        rivals = top.take(competing(top.scheme)) or top  # the bound alone has no leader
        self.question, self.gains, self.work = question, gains, work
        self.schemes: list[str] = rivals.scheme.tolist()
        self.is_whole = len(gains) == top.channels[0]
        reach = solver_reach(rivals.gee, rivals.upper_bound, question.solver.rtol)
        self.leads_now = among_best(self.schemes, rivals.gee, reach)
        self.start_has_converged = not rivals.not_converged.any()
        self._usual_boxes = dict(
            zip(self.schemes, rivals.iterations / rivals.channels, strict=True)
        )
        distance = (
            np.divide(
                rivals.gee.max(), rivals.gee, np.full(len(rivals), np.inf), where=rivals.gee > 0
            )
            - 1
        )
        first = np.clip(_SHARE_OF_DISTANCE * distance, _FINEST_FIRST, _ROUGHEST_FIRST)
        self._first_rtol = dict(zip(self.schemes, first.tolist(), strict=True))
        self._finest_rtol = max(question.solver.rtol, 0 if self.is_whole else _GUIDING_RTOL)
        self._corrections = dict.fromkeys(self.schemes, (1.0, 0.0))
        if not self.is_whole:
            self._start_from(rivals.gee)

    @property
    def unchanged(self) -> Variants:
        return Variants(self.question.setup, self.question.switches)

    def _start_from(self, gee_on_all: Floats) -> None:
        """Correct a sample's means so that, without a change, they are those of all channels."""
        found = self.narrow(self.unchanged, self.schemes, lambda bounds: ~bounds.is_exact)
        for scheme, on_all, here in zip(self.schemes, gee_on_all, found.gee[0], strict=True):
            self._corrections[scheme] = (on_all / here, 0.0) if here > 0 else (1.0, on_all)

    def leads(
        self, variants: Variants, against: Collection[str] | None = None
    ) -> list[Lead | None]:
        """At each point. It is None where the work did not suffice to tell.

        With `against`, only those schemes and the study's leaders take part.
        """
        takes_part = self.leads_now | np.isin(self.schemes, list(against or self.schemes))
        schemes, leads_now = (
            np.compress(takes_part, self.schemes).tolist(),
            self.leads_now[takes_part],
        )

        def still_open(bounds: Bounds) -> Flags:
            may_lead = self.may_lead(bounds)
            no_newcomer = ~(may_lead & ~leads_now).any(axis=1)
            is_settled = bounds.gee.any(axis=1) & (no_newcomer | (may_lead.sum(axis=1) == 1))
            return may_lead & ~bounds.is_exact & ~is_settled[:, None]

        bounds = self.narrow(variants, schemes, still_open)
        best = among_best(schemes, bounds.gee, bounds.reach)
        first = leader(schemes, bounds.gee)[:, 0]
        found: list[Lead | None] = []
        for point, is_open in enumerate(still_open(bounds)):
            if is_open.any():
                found.append(None)
            elif best[point].any():
                found.append(Lead(schemes[first[point]], not best[point, leads_now].any()))
            else:
                found.append(Lead(NO_WINNER, bool(leads_now.any())))
        return found

    def may_lead(self, bounds: Bounds) -> Flags:
        highest = bounds.gee.max(axis=1, keepdims=True)
        return (bounds.reach * self.margin >= highest) & (bounds.reach > 0)

    @property
    def margin(self) -> float:
        """By this factor a rough result must decide, for the study's own solve to agree."""
        return 1 + 3 * self.question.solver.rtol

    def narrow(
        self, variants: Variants, schemes: list[str], still_open: Callable[[Bounds], Flags]
    ) -> Bounds:
        """Solve ever more finely whatever is `still_open`, as far as the work lasts."""
        shape = len(variants), len(schemes)
        bounds = Bounds(schemes, np.zeros(shape), np.full(shape, np.inf), np.full(shape, False))
        is_hard = np.full(shape, False)  # a solve has run out of boxes, so a finer one would too
        for attempt in range(3):
            for scheme in sorted(schemes, key=self._usual_boxes.__getitem__):
                at = schemes.index(scheme)
                if (points := np.flatnonzero((still_open(bounds) & ~is_hard)[:, at])).size:
                    is_hard[points, at] = self._attempt(bounds, variants, points, at, attempt)
        return bounds

    def _attempt(
        self, bounds: Bounds, variants: Variants, points: Integers, at: int, attempt: int
    ) -> Flags:
        """Changes `bounds` of one scheme. Returns where it ran out of boxes."""
        scheme, finest = bounds.schemes[at], self._finest_rtol
        rough = max(self._first_rtol[scheme] / _FINER**attempt, finest)
        if attempt == 2 or self.question.solver.method != "global":
            return ~self._improve(bounds, variants, points, at, finest)
        if self._usual_boxes[scheme] * len(points) * len(self.gains) > self.work.overhead.of_call:
            return ~self._improve(bounds, variants, points, at, rough)
        # A rough solve would save less than a second call costs, unless the fine one fails.
        is_hard = ~self._improve(bounds, variants, points, at, finest)
        if is_hard.any():
            self._improve(bounds, variants, points[is_hard], at, rough)
        return is_hard

    def _improve(
        self, bounds: Bounds, variants: Variants, points: Integers, at: int, rtol: float
    ) -> Flags:
        """Changes `bounds` of one scheme. Returns where it reached `rtol`."""
        scheme, count = bounds.schemes[at], 0
        gee, bound = np.zeros(len(points)), np.zeros(len(points))
        converged = np.full(len(points), True)
        for run in self.solve(variants.at(points), scheme, rtol):
            gee, bound = gee + run["gee"].sum(axis=0), bound + run["upper_bound"].sum(axis=0)
            converged, count = converged & run["converged"].all(axis=0), count + len(run["gee"])
        if count == 0:
            return ~converged
        reach = solver_reach(gee, bound, rtol)
        if not self.is_whole:  # a point is usually far better than its proof says
            reach = np.minimum(reach, gee * (1 + rtol / 2))
        is_close = converged | (reach <= gee * (1 + 2 * rtol))  # a few hard channels do no harm
        is_exact = is_close & (rtol == self._finest_rtol)
        factor, shift = self._corrections[scheme]
        gee, reach = (total / count * factor + shift for total in (gee, reach))
        # An exact result is the study's own, so an earlier, luckier one must not replace it.
        is_new = is_exact | (not self.is_whole)
        known = points, at
        bounds.gee[known] = np.where(is_new, gee, np.maximum(gee, bounds.gee[known]))
        bounds.reach[known] = np.where(is_new, reach, np.minimum(reach, bounds.reach[known]))
        bounds.is_exact[known] = is_exact
        return is_close

    def solve(
        self, variants: Variants, scheme: str, rtol: float, gains: Floats | None = None
    ) -> Iterator[Outcomes]:
        """Runs of the channels, by channel and point. None if the work does not suffice."""
        gains = self.gains if gains is None else gains
        question, is_one_link = self.question, variants.switches.long_term
        affordable = self.work.boxes_for_each(len(gains) * len(variants))
        if affordable < _FEWEST_BOXES:
            return
        usual = int(_TIMES_THE_USUAL * self._usual_boxes[scheme])
        most = max(usual, _ALWAYS_ALLOWED, int(_SHARE_OF_THE_REST * affordable))
        if not self.is_whole:
            most = _GUIDING_BOXES
        run_length = len(gains) if is_one_link else max(_INSTANCES_AT_ONCE // len(variants), 1)
        systems = {scheme: variants.setup.changed(variants.values).system(scheme)}
        for first in range(0, len(gains), run_length):
            affordable = self.work.boxes_for_each((len(gains) - first) * len(variants))
            boxes = max(min(most, affordable, question.solver.max_iterations), 1)
            solver = replace(question.solver, rtol=rtol, max_iterations=boxes)
            run = gains[first : first + run_length, None] * variants.gain_factors
            found = solve(Case(systems, run, question.snr_db, solver, variants.switches)).outcomes
            used = found["iterations"][0] if is_one_link else found["iterations"]
            self.work.spend(found["gee"].size, int(used.sum()))
            yield {name: values[..., 0] for name, values in found.items()}
