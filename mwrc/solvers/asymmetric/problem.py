"""Problem (27) without units, and the way from an `AsymmetricNetwork` to it and back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.network import AsymmetricNetwork, flat_fields
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, QUANTIZES, RELAY, Region, region_of
from mwrc.solvers.batches import in_blocks
from mwrc.solvers.results import AsymmetricOptimum

ROUNDING_MARGIN = 1e-10  # added to every bound, for the rounding in the cuts themselves


@dataclass(frozen=True)
class Problem:
    """Maximise sum rate/(price·z) over the points z of `mwrc.model.regions`, for a flat batch.

    The cost is in circuit powers. `choice` picks an entry of the region's `decoders`. Points may
    have further leading axes, to try several at once.
    """

    region: Region
    uplink_max: Floats
    downlink_max: Floats
    price: Floats

    def __len__(self) -> int:
        return len(self.price)

    def __getitem__(self, rows: Flags | Integers) -> "Problem":
        return Problem(
            self.region, self.uplink_max[rows], self.downlink_max[rows], self.price[rows]
        )

    @cached_property
    def forms(self) -> tuple[Floats, Floats]:
        return self.region.affine_forms(self.uplink_max, self.downlink_max)

    def point(self, shares: Floats, quantization_noise: Floats | None = None) -> Floats:
        """The point z of the four power shares. Q defaults to one that lets every user through."""
        z = np.zeros((*np.broadcast_shapes(shares.shape[:-1], (len(self),)), 6))
        z[..., : RELAY + 1], z[..., ONE] = shares, 1
        received = 1 + (self.uplink_max * z[..., :RELAY]).sum(axis=-1)
        if self.region.relay == AMPLIFIES:
            z[..., ADDED_NOISE] = received / z[..., RELAY]
        elif self.region.relay == QUANTIZES:
            least = 1 / (self.downlink_max.min(axis=1) * z[..., RELAY])
            wanted = (1 + received) * least if quantization_noise is None else quantization_noise
            z[..., ADDED_NOISE] = np.maximum(wanted, least)
        return z

    def spending(self, cost: Floats | float) -> Floats:
        """The shares at which each of the four nodes spends `cost`, or reaches its limit."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.minimum(np.divide.outer(cost, self.price[:, : RELAY + 1]), 1)

    def rates(self, z: Floats, choice: Integers) -> Floats:
        signal, noise = (sum(form[..., j] * z[..., [j]] for j in range(6)) for form in self.forms)
        capacities = np.log1p(signal / noise)
        if self.region.relay == QUANTIZES:
            toll = np.log1p(1 / z[..., [ADDED_NOISE]]) * self.region.pays_for_quantizing
            capacities = np.maximum(capacities - toll, 0)
        return self.region.best_rates(np.where(self.region.in_force[choice], capacities, np.inf))

    def ratio(self, z: Floats, choice: Integers) -> Floats:
        return self.rates(z, choice).sum(axis=-1) / (self.price * z).sum(axis=-1)

    def live(self) -> Flags:
        """Where any data can flow. With a dead downlink, no finite Q is feasible."""
        rows = self.downlink_max.min(axis=1) > 0 if self.region.relay == QUANTIZES else True
        live = np.ones(len(self), dtype=bool) & rows
        part = self[live]
        full_power = part.point(np.ones((len(part), 4)))
        live[live] = part.ratio(full_power, np.zeros(len(part), dtype=np.int64)) > 0
        return live


class Solution(NamedTuple):
    z: Floats
    choice: Integers
    bound: Floats  # NaN if the method proves none
    iterations: Integers
    at_rest: Flags  # stands in for the gap where there is no bound


@dataclass(frozen=True)
class AsymmetricMethod:
    solve: Callable[[Problem, float, int], Solution]
    block_size: int
    proves_bound: bool

    def maximize(
        self, network: AsymmetricNetwork, scheme: str, rtol: float, max_iterations: int
    ) -> AsymmetricOptimum:
        region = region_of(scheme)

        def solve_block(block: dict[str, Floats]) -> dict[str, Any]:
            order = _canonical_rotation(block)
            turned = {name: _reorder(values, order) for name, values in block.items()}
            found = self._solve_block(region, turned, rtol, max_iterations)
            back = order.argsort(axis=1)
            return {name: _reorder(values, back) for name, values in found.items()}

        shape = network.shape
        fields = flat_fields(network, shape)
        return AsymmetricOptimum(**in_blocks(solve_block, fields, shape, self.block_size))

    def _solve_block(
        self, region: Region, block: dict[str, Floats], rtol: float, max_iterations: int
    ) -> dict[str, Any]:
        problem = _without_units(region, block)
        size, live = len(problem), problem.live()
        # Where nothing can flow, silence is optimal.
        z, rates = np.zeros((size, 6)), np.zeros((size, 3))
        z[:, ADDED_NOISE] = np.inf
        choice, iterations = np.zeros((2, size), dtype=np.int64)
        bound, at_rest = np.full(size, 0.0 if self.proves_bound else np.nan), np.ones(size, bool)
        if live.any():
            part = problem[live]
            found = self.solve(part, rtol, max_iterations)
            for whole, values in zip((z, choice, bound, iterations, at_rest), found, strict=True):
                whole[live] = values
            rates[live] = part.rates(found.z, found.choice) / np.log(2)

        p_user, p_relay = z[:, :RELAY] * block["p_user_max"], z[:, RELAY] * block["p_relay_max"]
        drawn = (block["phi"] * p_user).sum(axis=1) + block["psi"] * p_relay + block["p_circuit"]
        gee = rates.sum(axis=1) / drawn
        upper_bound = bound * ((1 + ROUNDING_MARGIN) / np.log(2)) / block["p_circuit"]
        results = {
            "gee": gee,
            "p_user": p_user,
            "p_relay": p_relay,
            "rates": rates,
            "upper_bound": upper_bound,
            "iterations": iterations,
            "converged": upper_bound <= gee * (1 + rtol) if self.proves_bound else at_rest,
            "feasible": np.ones(len(gee), dtype=bool),
        }
        if region.relay == QUANTIZES:
            results["quantization_noise"] = z[:, ADDED_NOISE]
        if region.relay == AMPLIFIES:
            results["uses_snd"] = np.array(region.decoders)[choice]
        return results


def _without_units(region: Region, block: dict[str, Floats]) -> Problem:
    p_user, p_relay, p_circuit = block["p_user_max"], block["p_relay_max"], block["p_circuit"]
    price = np.zeros((len(p_relay), 6))
    price[:, :RELAY] = block["phi"] * p_user / p_circuit[:, None]
    price[:, RELAY], price[:, ONE] = block["psi"] * p_relay / p_circuit, 1
    return Problem(
        region,
        uplink_max=block["uplink_gain"] * p_user / block["noise_relay"][:, None],
        downlink_max=block["downlink_gain"] * p_relay[:, None] / block["noise_user"],
        price=price,
    )


def _canonical_rotation(block: dict[str, Floats]) -> Integers:
    """Start the ring at the same user however it was numbered, so that the answer is the same."""
    per_user = [values for values in block.values() if values.ndim == 2]
    keys = [np.roll(values, -shift, axis=1) for shift in range(3) for values in per_user]
    first = np.lexsort(keys[::-1], axis=-1)[:, :1]
    return (first + np.arange(3)) % 3


def _reorder(values: Any, order: Integers) -> Any:
    return np.take_along_axis(values, order, axis=1) if values.ndim == 2 else values
