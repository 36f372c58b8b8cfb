"""Problem (27) without units."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import ADDED_NOISE, AMPLIFIES, ONE, POINT, QUANTIZES, RELAY, Region

ROUNDING_MARGIN = 1e-10  # added to every bound, for the rounding in the cuts themselves


@dataclass(frozen=True)
class Problem:
    """Maximise sum rate/(price·z) over the points z of `mwrc.model.regions`, for a flat batch.

    The cost is in circuit powers, and each rate must reach its floor. `choice` picks one of the
    region's `branches`. Points may have further leading axes, to try several at once.
    """

    region: Region
    uplink_max: Floats
    downlink_max: Floats
    price: Floats
    floors: Floats = field(default_factory=lambda: np.zeros((1, 3)))
    snd_price: Floats = field(default_factory=lambda: np.zeros(1))
    saved_price: Floats = field(default_factory=lambda: np.zeros((1, 3)))  # by a silent user
    decoder_price: Floats = field(default_factory=lambda: np.zeros(1))  # per nat, beside price·z

    def __len__(self) -> int:
        return len(self.price)

    def __getitem__(self, rows: Flags | Integers) -> "Problem":
        arrays = (getattr(self, each.name) for each in fields(self)[1:])
        whole = (np.broadcast_to(array, (len(self), *array.shape[1:])) for array in arrays)
        return Problem(self.region, *(array[rows] for array in whole))

    def on_branch(self, choice: Integers) -> "Problem":
        """The links and the price that go with each row's branch.

        A silent sender has no uplink. Its receiver sets no limit, as if it were the strongest.
        """
        snd, sends = np.array(self.region.branches)[choice].transpose(1, 0, 2)
        strongest = self.downlink_max.max(axis=1, keepdims=True)
        price = self.price.copy()
        price[:, ONE] += self.snd_price * snd.sum(axis=1) - (self.saved_price * ~sends).sum(axis=1)
        return replace(
            self,
            uplink_max=self.uplink_max * sends,
            downlink_max=np.where(np.roll(sends, 1, axis=1), self.downlink_max, strongest),
            price=price,
            snd_price=np.zeros(1),
            saved_price=np.zeros((1, 3)),
        )

    @cached_property
    def forms(self) -> tuple[Floats, Floats]:
        return self.region.affine_forms(self.uplink_max, self.downlink_max)

    @cached_property
    def floor_sums(self) -> Floats:
        """The least that each limit has to carry."""
        return (self.floors[:, None] * self.region.summed).sum(axis=2)

    def point(self, shares: Floats, quantization_noise: Floats | None = None) -> Floats:
        """The point z of the four power shares. Q defaults to one that lets every user through."""
        z = np.zeros((*np.broadcast_shapes(shares.shape[:-1], (len(self),)), POINT))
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
        """The rates with the highest sum, at points where the floors fit."""
        signal, noise = (sum(f[..., j] * z[..., [j]] for j in range(POINT)) for f in self.forms)
        capacities = np.log1p(signal / noise)
        if self.region.relay == QUANTIZES:
            loss = np.log1p(1 / z[..., [ADDED_NOISE]]) * self.region.pays_for_quantizing
            capacities = np.maximum(capacities - loss, 0)
        spare = np.maximum(capacities - self.floor_sums, 0)
        spare = np.where(self.region.in_force[choice], spare, np.inf)
        return self.floors + self.region.best_rates(spare)

    def ratio(self, z: Floats, choice: Integers) -> Floats:
        return self.rates(z, choice).sum(axis=-1) / (self.price * z).sum(axis=-1)

    def best_rates(self, found: Flags, z: Floats, choice: Integers) -> Floats:
        """The `rates` of each row's point on its own branch, or 0 where none was `found`."""
        rates, choice = np.zeros((len(self), 3)), choice[found]
        part = self if found.all() else self[found]
        rates[found] = part.on_branch(choice).rates(z[found], choice)
        return rates


class Solution(NamedTuple):
    """A schedule for each row. `share`, `z`, `snd` and `rates` have the slots on a second axis."""

    found: Flags  # whether it meets the floors and carries any data; if not, it means nothing
    share: Floats  # of the time; a slot without any means nothing
    z: Floats
    snd: Flags
    rates: Floats
    bound: Floats  # NaN if the method proves none
    iterations: Integers
    at_rest: Flags  # stands in for the gap; false for a method that proves a bound
