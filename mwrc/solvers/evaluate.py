"""Score powers that were chosen elsewhere, by the regions and the power model of the solvers."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from mwrc.formulas.names import study_scheme
from mwrc.model.activity import Activity
from mwrc.model.arrays import Flags, Floats, Numbers, common_shape, non_negative, require
from mwrc.model.catalog import look_up, region_of
from mwrc.model.network import AsymmetricNetwork, DirectNetwork
from mwrc.model.power import loss_by_back_off, power_drawn, rolloffs
from mwrc.model.schemes import Scheme
from mwrc.solvers.dispatch import solve_batch

_RTOL = 1e-9
# A floor is met within this share of it. The search keeps its own points well inside that, so they
# pass here, though the split of the time or the quantisation must be found for them again.
FLOOR_TOLERANCE = 1e-7
_ROUNDING = 1 + 1e-12  # 23 dBm, converted in two ways, is still the same limit


@dataclass(frozen=True, eq=False)
class Evaluation:
    """One operating point at given powers. Each field has the shape of the batch.

    gee
        The sum rate over `p_drawn`, in bit/Hz/J.
    rates
        Each user's rate in bit/s/Hz, with a last axis of 3.
    p_drawn
        What all four nodes draw, in W.
    feasible
        Whether these powers carry `min_rate`, to one part in 10⁷. If not, `gee` and `rates` are 0.
    """

    gee: Floats
    rates: Floats
    p_drawn: Floats
    feasible: Flags


def evaluate(
    network: AsymmetricNetwork,
    scheme: str | Scheme,
    *,
    p_user: Numbers,
    p_relay: Numbers,
    equal_rates: bool = False,
    release_idle_receivers: bool = False,
    time_sharing: bool = False,
    half_duplex: bool = False,
    long_term: bool = False,
    bound_for: Collection[str] = (),
    method: str | None = None,
    rtol: float | None = None,
    max_iterations: int | None = None,
    workers: int = 1,
) -> Evaluation:
    """The GEE of one operating point at exactly these transmit powers, for a batch.

    All else is chosen for the highest GEE: the rates, the decoders, the quantisation noise and the
    split of half duplex. So no result passes the `upper_bound` of `maximize_gee`.

    p_user, p_relay
        The powers while each node sends, in W, within the limits of `network`. They broadcast with
        its fields. A user whose power is 0 is silent. For `direct`, `p_relay` is 0.
    equal_rates, release_idle_receivers, half_duplex, bound_for, workers
        As for `maximize_gee`.
    time_sharing
        One point takes no turns, and must meet the floors alone. This only releases the receivers.
    long_term
        It is refused, with a hint on how to score a policy.
    method, rtol, max_iterations
        They change nothing here, so that the `options` of a study can be passed as they are.

    >>> net = AsymmetricNetwork(uplink_gain=1, downlink_gain=1, p_user_max=10, p_relay_max=10)
    >>> point = evaluate(net, "df", p_user=[1, 1, 1], p_relay=[3, 10])
    >>> point.gee.round(3), point.p_drawn
    (array([0.286, 0.143]), array([ 7., 14.]))
    """
    if not isinstance(network, AsymmetricNetwork):
        raise TypeError(
            f"network must be an AsymmetricNetwork, got {type(network).__name__}. "
            "For three equal users, mwrc.sum_rate gives the rate at any powers."
        )
    if network.traffic is not None:
        raise ValueError(
            "evaluate scores one point that never sleeps, and cannot honour traffic. "
            "Give min_rate in its place."
        )
    if long_term:
        raise ValueError(
            "evaluate scores each state alone, and cannot honour long_term. For a policy of your "
            "own, score it with min_rate=0, and divide the mean sum rate by the mean p_drawn."
        )
    at_powers = _with_limits_at(network, p_user, p_relay)
    _check_senders(scheme, at_powers.p_user_max > 0)
    switches = {
        "equal_rates": equal_rates,
        "release_idle_receivers": release_idle_receivers,
        "time_sharing": time_sharing,
        "half_duplex": half_duplex,
    }
    found = solve_batch(
        "gee",
        replace(at_powers, min_rate=at_powers.min_rate * (1 - FLOOR_TOLERANCE)),
        scheme,
        "global",
        _RTOL,
        None,
        switches,
        workers,
        bound_for,
        at_limits=True,
    )
    # The search has no point where no data flow, but the powers still cost.
    has_phases = half_duplex and not isinstance(network, DirectNetwork)
    halves = np.array(0.5) if has_phases else None
    powers = at_powers.p_user_max, at_powers.p_relay_max
    sending = Activity.of_senders(at_powers.p_user_max > 0, *powers, halves)
    in_vain = power_drawn(vars(at_powers), sending).total
    p_drawn = np.where(found["gee"] > 0, found["p_drawn"], in_vain)[()]
    rates = np.where(found["feasible"][..., None], np.maximum(found["rates"], network.min_rate), 0)
    return Evaluation(found["gee"], rates, p_drawn, found["feasible"])


def _check_senders(scheme: str | Scheme, sends: Flags) -> None:
    if (found := study_scheme(scheme)).formulas:
        raise ValueError(f"evaluate cannot take a written scheme, and {found.name} is one")
    modes = np.array([mode.sends for mode in region_of(scheme).modes])
    if not (sends[..., None, :] <= modes).all(axis=-1).any(axis=-1).all():
        raise ValueError(
            f"{look_up(scheme).name} does not let these users send at once. "
            "Give the others a p_user of 0."
        )


def _with_limits_at(
    network: AsymmetricNetwork, p_user: Numbers, p_relay: Numbers
) -> AsymmetricNetwork:
    users, relay = non_negative("p_user", p_user), non_negative("p_relay", p_relay)
    if users.ndim and users.shape[-1] not in (1, 3):
        raise ValueError(f"p_user needs a last axis of 3, one entry per user, got {users.shape}")
    common_shape({"network": network.shape, "p_user": users.shape[:-1], "p_relay": relay.shape})
    require("p_user", users, users <= network.p_user_max * _ROUNDING, "at most p_user_max")
    require("p_relay", relay, relay <= network.p_relay_max * _ROUNDING, "at most p_relay_max")
    # Limits that were arrays still give the batch their axes.
    users = users + np.zeros(network.p_user_max.shape)
    relay = relay + np.zeros(network.p_relay_max.shape)
    of_users, of_relay = rolloffs(vars(network))
    return replace(
        network,
        p_user_max=users,
        p_relay_max=relay,
        # The powers are fixed, and so is each amplifier's efficiency.
        phi=network.phi * loss_by_back_off(users, network.p_user_max, of_users[..., None]),
        psi=network.psi * loss_by_back_off(relay, network.p_relay_max, of_relay),
        pa_rolloff=0.0,
        pa_rolloff_relay=None,
    )
