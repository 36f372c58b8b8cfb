"""What `maximize_gee` and `maximize_rate` return."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mwrc.model.activity import Activity
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import Region

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best point found. Each field has the shape of the batch.

    gee
        The GEE at the returned powers, in bit/Hz/J.
    p_user, p_relay
        Transmit powers in W.
    upper_bound
        No feasible point has a higher GEE. NaN where the method proves no bound.
    iterations
        The work done, in the method's own steps.
    converged
        Whether `upper_bound` is within `rtol` of `gee`. Without a bound: whether the method
        came to rest before `max_iterations`.
    feasible
        Whether the point meets `min_rate`. If not, its powers and `gee` are 0, and `converged`
        says whether it is proven that no point does.
    """

    gee: Floats
    p_user: Floats
    p_relay: Floats
    upper_bound: Floats
    iterations: Integers
    converged: Flags
    feasible: Flags = field(kw_only=True)

    def columns(self) -> dict[str, NDArray[Any]]:
        """Flat arrays with a row per element of the batch, named as in the parquet files."""
        names = ("gee", "p_user", "p_relay", "upper_bound", "iterations", "converged", "feasible")
        return {name: np.ravel(getattr(self, name)) for name in names}

    def to_frame(self) -> "pd.DataFrame":
        """The `columns` as a pandas frame. The batch's last axis runs fastest."""
        import pandas as pd

        return pd.DataFrame(self.columns())


@dataclass(frozen=True, eq=False)
class Slots:
    """The operating points that take turns, the longest first: one, or four with time sharing.

    `share` is each slot's share of the time, and sums to 1. The other fields are those of an
    `AsymmetricOptimum`. All have the slots' axis after the batch's. An unused slot has a share of
    0, and is silent.

    In half duplex, the users send for `uplink_share` of a slot, and the relay for the rest. Then
    `p_user` and `p_relay` are the powers while each sends, and `rates` are over the whole slot.
    In full duplex, `uplink_share` is None.

    A written scheme may have more than four slots. Their `rates` leave out what routes deliver.

    phase
        For a written scheme, the names of each slot's phases, such as `alone[1] + onward[3]`.
    decoded
        For a written scheme, the bit/s/Hz that the three users and the relay decode.
    silent
        With `traffic` or `long_term`, whether all four nodes sleep in that slot. Otherwise None.

    With `long_term`, the states' axis comes before the slots'.
    """

    share: Floats
    p_user: Floats
    p_relay: Floats
    rates: Floats
    quantization_noise: Floats | None = None
    uses_snd: Flags | None = None
    uplink_share: Floats | None = None
    p_drawn: Floats | None = None
    phase: NDArray[np.str_] | None = None
    decoded: Floats | None = None
    silent: Flags | None = None


@dataclass(frozen=True, eq=False)
class States:
    """The powers and rates of an `AsymmetricOptimum` in each state, as averages over its time."""

    p_user: Floats
    p_relay: Floats
    rates: Floats
    p_drawn: Floats
    uses_snd: Flags | None = None


@dataclass(frozen=True, eq=False)
class AsymmetricOptimum(Optimum):
    """An `Optimum` whose `p_user` has a last axis of 3, and:

    rates
        Each user's rate in bit/s/Hz, with a last axis of 3.
    quantization_noise
        For `nnc`, the relay's quantisation noise Q over all its other noise. Otherwise None.
    uses_snd
        For the AF schemes, with a last axis of 3: whether that user, as a receiver, decodes by
        SND and not by IAN. Otherwise None.
    p_drawn
        What all four nodes draw, in W. Where the floors are not met, it is `p_circuit`.
    slots
        The schedule, as `Slots`. Powers and rates here are its averages over time, `uses_snd` is
        true if it is in any slot, and `quantization_noise` is NaN if several slots are in use.
    influence
        With `long_term`, by state: what it adds to the objective, to first order, beyond the mean
        state. Its standard error is that of the result, where the states are random draws.
        Otherwise None.
    states
        With `long_term`, the powers and rates by state, as `States`. Otherwise None.
    routes
        For a written scheme, the mean rate of each route by its name, such as `plain[1]`.
    chosen
        For a written scheme, each variable of `choose` by a name such as `split.a`, with the slots
        as its last axis. It is NaN in a slot of another phase.
    beats_cut_set
        For a written scheme, whether its schedule carries more than any code could. Its formulas
        are then probably wrong.
    """

    rates: Floats
    quantization_noise: Floats | None = None
    uses_snd: Flags | None = None
    p_drawn: Floats = field(kw_only=True)
    slots: Slots = field(kw_only=True)
    influence: Floats | None = field(default=None, kw_only=True)
    states: States | None = field(default=None, kw_only=True, repr=False)
    routes: dict[str, Floats] | None = field(default=None, kw_only=True)
    chosen: dict[str, Floats] | None = field(default=None, kw_only=True)
    beats_cut_set: Flags | None = field(default=None, kw_only=True)

    def columns(self) -> dict[str, NDArray[Any]]:
        size = np.size(self.gee)
        noise = self.quantization_noise
        decoders = np.full((size, 3), "")
        if self.uses_snd is not None:
            decoders = np.where(self.uses_snd, "snd", "ian")
        per_user = {"p_user": self.p_user, "rate": self.rates, "decoder": decoders}
        columns = {
            "gee": self.gee,
            "upper_bound": self.upper_bound,
            **{f"{name}_{k + 1}": v[..., k] for name, v in per_user.items() for k in range(3)},
            "p_relay": self.p_relay,
            "quantization_noise": np.full(size, np.nan) if noise is None else noise,
            "iterations": self.iterations,
            "converged": self.converged,
            "feasible": self.feasible,
        }
        return {name: np.ravel(values) for name, values in columns.items()}


@dataclass(frozen=True, eq=False)
class RateOptimum(Optimum):
    """An `Optimum` of `sum_rate`, in bit/s/Hz, to which `upper_bound` and `converged` refer."""

    sum_rate: Floats = field(kw_only=True)

    def columns(self) -> dict[str, NDArray[Any]]:
        return {"sum_rate": np.ravel(self.sum_rate), **super().columns()}


@dataclass(frozen=True, eq=False)
class AsymmetricRateOptimum(RateOptimum, AsymmetricOptimum):
    """A `RateOptimum` with the fields of an `AsymmetricOptimum`."""


def activity_in(slots: Slots, region: Region, is_released: bool) -> Activity:
    """What the nodes do in each slot, if idle receivers were released or not."""
    sending = Activity.of_senders(slots.p_user > 0, slots.p_user, slots.p_relay, slots.uplink_share)
    decoding = sending.decoding(region, slots.rates, slots.uses_snd, is_released)
    return decoding._replace(is_silent=slots.silent)
