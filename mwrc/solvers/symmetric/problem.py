"""Problems (14) and (16) without units."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.forms import Bottleneck, Cascade

ROUNDING_MARGIN = 1e-12  # added to every bound; far above the rounding of its few operations
Form = TypeVar("Form", Bottleneck, Cascade)


@dataclass(frozen=True)
class Problem(Generic[Form]):
    """Maximise rate/cost over the two SNRs, for a flat batch with limits above 0.

    The rate is in nats and the cost in circuit powers, so no method sees the user's scale.
    """

    form: Form
    uplink_max: Floats
    downlink_max: Floats
    uplink_price: Floats
    downlink_price: Floats

    def __len__(self) -> int:
        return len(self.uplink_max)

    def __getitem__(self, rows: Flags | Integers | int) -> "Problem[Form]":
        return Problem(self.form, *(getattr(self, each.name)[rows] for each in fields(self)[1:]))

    def cost(self, uplink: Floats, downlink: Floats) -> Floats:
        return 1 + self.uplink_price * uplink + self.downlink_price * downlink

    def ratio(self, uplink: Floats, downlink: Floats) -> Floats:
        return self.form.rate(uplink, downlink) / self.cost(uplink, downlink)

    def top_rate(self) -> Floats:
        return self.form.rate(self.uplink_max, self.downlink_max)

    def cheapest_without_limits(self: "Problem[Cascade]", sinr: Floats) -> tuple[Floats, Floats]:
        form = self.form
        spread = np.sqrt(form.a * form.b * sinr) * np.sqrt(sinr + form.c / (form.a * form.b))
        skew = np.sqrt(self.downlink_price / self.uplink_price)
        with np.errstate(divide="ignore"):  # a free relay wants infinite power
            return form.b * sinr + spread * skew, form.a * sinr + spread / skew


class Solution(NamedTuple):
    uplink: Floats
    downlink: Floats
    bound: Floats
    iterations: Integers

    def at(self, rows: Flags | Integers) -> "Solution":
        return Solution._make(values[rows] for values in self)

    def put(self, rows: Flags | Integers, part: "Solution") -> None:
        for target, values in zip(self, part, strict=True):
            target[rows] = values


def within(bound: Floats, ratio: Floats, rtol: float) -> Flags:
    """The stopping rule, with room for the margin that the bound is about to get."""
    return bound * (1 + 2 * ROUNDING_MARGIN) <= ratio * (1 + rtol)


def one_by_one(
    solve_one: Callable[[Problem[Form]], tuple[Any, Any, Any, int]], problem: Problem[Form]
) -> Solution:
    rows = [solve_one(problem[row]) for row in range(len(problem))]
    uplink, downlink, bound, iterations = np.array(rows, dtype=np.float64).reshape(-1, 4).T
    return Solution(uplink, downlink, bound, iterations.astype(np.int64))
