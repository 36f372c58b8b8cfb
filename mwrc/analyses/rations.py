"""Changed versions of a study, solved with no more boxes than the search can spare.

Where distortion caps the SINRs, an optimum can be a plateau whose proof takes a million boxes. So
each instance gets a ration. Its bound holds all the same, but may be loose.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from mwrc.analyses.case import Case, solve
from mwrc.analyses.work import Work
from mwrc.model.arrays import Floats, Integers
from mwrc.model.schemes import Scheme
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches
from mwrc.model.system import system_of
from mwrc.settings.typed import Question
from mwrc.table import Column

# A ration is the most of three things: a multiple of what the scheme took in the study, a fixed
# number of boxes, and a share of the work that is left.
_TIMES_THE_USUAL, _ALWAYS_ALLOWED, _SHARE_OF_THE_REST = 6, 3000, 0.05
_WITHOUT_PROOF = 2000  # boxes, which are enough to find a good point
_FEWEST_BOXES = 20  # with fewer for each instance, a solve tells nothing
# One hard channel would leave a mean without a bound. So if they are few, they get more.
_FEW_CHANNELS, _SHARE_FOR_HARD_CHANNELS = 0.1, 0.3
_INSTANCES_AT_ONCE = 5000  # it bounds the memory
_FIELDS = ("gee", "upper_bound", "converged", "feasible")


@dataclass(frozen=True)
class Variants:
    """Changed versions of a study, one at each point."""

    setup: Setup
    switches: Switches
    values: dict[str, Floats] = field(default_factory=dict)  # by key; then by point and user
    gain_factors: Floats = field(default_factory=lambda: np.ones((1, 1)))  # by point and link
    names: tuple[Hashable, ...] = ()  # by point, if they may be asked for again

    def __len__(self) -> int:
        return len(self.gain_factors)

    def at(self, points: Integers) -> "Variants":
        values = {key: own[points] for key, own in self.values.items()}
        return Variants(self.setup, self.switches, values, self.gain_factors[points])


@dataclass(frozen=True)
class RationedSolver:
    question: Question
    work: Work
    usual_boxes: dict[Scheme, float]  # that each scheme took for a channel of the study
    needs_proofs: bool

    def runs(
        self, variants: Variants, scheme: Scheme, rtol: float, gains: Floats
    ) -> Iterator[dict[str, Column]]:
        """Results by channel and point, for one run of `gains` after another.

        There is none if the work does not suffice.
        """
        affordable = self.work.boxes_for_each(len(gains) * len(variants))
        if affordable < _FEWEST_BOXES:
            return
        ration = _WITHOUT_PROOF
        if self.needs_proofs:
            usual = _TIMES_THE_USUAL * self.usual_boxes[scheme]
            ration = int(max(usual, _ALWAYS_ALLOWED, _SHARE_OF_THE_REST * affordable))
        together = variants.switches.horizon.together(len(gains))
        run_length = max(_INSTANCES_AT_ONCE // len(variants), together)
        for first in range(0, len(gains), run_length):
            run = gains[first : first + run_length]
            affordable = self.work.boxes_for_each((len(gains) - first) * len(variants))
            found = self._solve(variants, scheme, rtol, run, min(ration, affordable))
            hard = np.flatnonzero(~found["converged"].all(axis=1))
            if self.needs_proofs and 0 < len(hard) <= _FEW_CHANNELS * len(run):
                affordable = self.work.boxes_for_each(len(hard) * len(variants))
                if (more := int(_SHARE_FOR_HARD_CHANNELS * affordable)) > ration:
                    for name, values in self._solve(
                        variants, scheme, rtol, run[hard], more
                    ).items():
                        found[name][hard] = values
            yield found

    def _solve(
        self, variants: Variants, scheme: Scheme, rtol: float, gains: Floats, boxes: int
    ) -> dict[str, Column]:
        question = self.question
        boxes = max(min(boxes, question.solver.max_iterations), 1)
        solver = replace(question.solver, rtol=rtol, max_iterations=boxes)
        systems = {scheme.name: system_of(variants.setup.changed(variants.values), scheme)}
        gains = gains[:, None] * variants.gain_factors
        found = solve(Case(systems, gains, question.snr_db, solver, variants.switches)).outcomes
        # Channels that are solved together each have the count of all.
        used = found["iterations"][:: variants.switches.horizon.together(len(gains))]
        self.work.spend(found["gee"].size, int(used.sum()))
        if np.any(is_wrong := found.get("beats_cut_set", False)):  # it must not take the lead
            found = dict(found) | {
                name: np.where(is_wrong, 0.0, found[name]) for name in ("gee", "upper_bound")
            }
        return {name: found[name][..., 0] for name in _FIELDS}
