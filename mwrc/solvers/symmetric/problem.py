"""Problems (14) and (16) without units, and the way from a `Network` to them and back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.network import Network, flat_fields
from mwrc.model.schemes import Bottleneck, Cascade, form_of
from mwrc.solvers.batches import in_blocks
from mwrc.solvers.results import Optimum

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
        return Problem(
            self.form,
            self.uplink_max[rows],
            self.downlink_max[rows],
            self.uplink_price[rows],
            self.downlink_price[rows],
        )

    def cost(self, uplink: Floats, downlink: Floats) -> Floats:
        return 1 + self.uplink_price * uplink + self.downlink_price * downlink

    def ratio(self, uplink: Floats, downlink: Floats) -> Floats:
        return self.form.rate(uplink, downlink) / self.cost(uplink, downlink)


class Solution(NamedTuple):
    uplink: Floats
    downlink: Floats
    bound: Floats
    iterations: Integers


def within(bound: Floats, ratio: Floats, rtol: float) -> Flags:
    """The stopping rule, with room for the margin that the bound is about to get."""
    return bound * (1 + 2 * ROUNDING_MARGIN) <= ratio * (1 + rtol)


def one_by_one(
    solve_one: Callable[[Problem[Form]], tuple[Any, Any, Any, int]], problem: Problem[Form]
) -> Solution:
    rows = [solve_one(problem[row]) for row in range(len(problem))]
    uplink, downlink, bound, iterations = np.array(rows, dtype=np.float64).reshape(-1, 4).T
    return Solution(uplink, downlink, bound, iterations.astype(np.int64))


@dataclass(frozen=True)
class SymmetricMethod:
    solve: Callable[[Problem[Any], float, int], Solution]
    block_size: int

    def maximize(self, network: Network, scheme: str, rtol: float, max_iterations: int) -> Optimum:
        form: Any = form_of(scheme)

        def solve_block(block: dict[str, Floats]) -> dict[str, Any]:
            noise_user, noise_relay = block["noise_user"], block["noise_relay"]
            p_user_max, p_relay_max = block["p_user_max"], block["p_relay_max"]
            phi, psi, p_circuit = block["phi"], block["psi"], block["p_circuit"]
            problem = Problem(
                form,
                uplink_max=p_user_max / noise_relay,
                downlink_max=p_relay_max / noise_user,
                uplink_price=phi * noise_relay / p_circuit,
                downlink_price=psi * noise_user / p_circuit,
            )
            found = self._solve_live(problem, rtol, max_iterations)
            p_user = p_user_max * _share(found.uplink, problem.uplink_max)
            p_relay = p_relay_max * _share(found.downlink, problem.downlink_max)
            rate = form.rate(p_user / noise_relay, p_relay / noise_user) / np.log(2)
            gee = rate / (phi * p_user + psi * p_relay + p_circuit)  # (11)
            upper_bound = found.bound * ((1 + ROUNDING_MARGIN) / np.log(2)) / p_circuit
            return {
                "gee": gee,
                "p_user": p_user,
                "p_relay": p_relay,
                "upper_bound": upper_bound,
                "iterations": found.iterations,
                "converged": upper_bound <= gee * (1 + rtol),
                "feasible": np.ones(len(gee), dtype=bool),
            }

        shape = network.shape
        return Optimum(
            **in_blocks(solve_block, flat_fields(network, shape), shape, self.block_size)
        )

    def _solve_live(self, problem: Problem[Any], rtol: float, max_iterations: int) -> Solution:
        """Solve where data can flow; elsewhere silence is optimal."""
        live = (problem.uplink_max > 0) & (problem.downlink_max > 0)
        if live.size and live.all():
            return self.solve(problem, rtol, max_iterations)
        uplink, downlink, bound = np.zeros((3, len(problem)))
        whole = Solution(uplink, downlink, bound, np.zeros(len(problem), dtype=np.int64))
        if live.any():
            part = self.solve(problem[live], rtol, max_iterations)
            for target, values in zip(whole, part, strict=True):
                target[live] = values
        return whole


def _share(snr: Floats, limit: Floats) -> Floats:
    return np.minimum(snr / np.where(limit > 0, limit, 1), 1)
