"""The SINR of each constraint of a region, in a form that a solver can bound.

An operating point is z = (u0, u1, u2, p, v, θ, 1):

u   The users' powers, as shares of their limits.
p   The same for the relay. In half duplex, that share times θ.
v   The noise that the relay adds. If it amplifies, v is tied to the powers by the product
    p·v = 1 + Σ uplink_k·u_k. If it quantises, v is the quantisation noise Q, and is free.
θ   In half duplex, how long the relay sends for each unit of time that the users send. So the
    point lasts 1 + θ. In full duplex θ is 0.

Every constraint then reads, in nats per point,

    sum of some rates <= time·log(1 + signal/noise) − loss.

The signal is linear in the powers. The noise is linear in z, plus v times a linear function of the
powers. No coefficient is negative. The time is θ in a downlink phase of its own, and otherwise 1.
The loss is log(1 + 1/Q) on the downlinks of a relay that quantises, and otherwise 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.regions import AMPLIFIES, QUANTIZES, Constraint

RELAY, ADDED_NOISE, DOWNLINK_TIME, ONE = 3, 4, 5, 6  # the places of p, v, θ and 1 in z
POWERS, POINT = 4, 7  # how many of its entries are powers, and its length


@dataclass(frozen=True)
class Links:
    """A flat batch of channels and radios. Each power is at its limit, over its receiver's noise.

    Every array has a row per instance, and all but the last two a column per user.
    """

    uplink: Floats
    downlink: Floats
    uplink_distortion: Floats
    downlink_distortion: Floats
    user_self_interference: Floats
    relay_self_interference: Floats
    snr_gap: Floats
    half_duplex: bool = False

    @classmethod
    def ideal(cls, uplink: Floats, downlink: Floats, half_duplex: bool = False) -> "Links":
        none = np.zeros(uplink.shape)
        return cls(uplink, downlink, none, none, none, none[:, 0], 1 + none[:, 0], half_duplex)

    def __getitem__(self, rows: Flags | Integers) -> "Links":
        arrays = {field.name: getattr(self, field.name)[rows] for field in fields(self)[:-1]}
        return replace(self, **arrays)

    @property
    def noise_follows_power(self) -> Flags:
        """Where distortion or self-interference makes some noise rise with some power."""
        by_user = self.uplink_distortion + self.downlink_distortion + self.user_self_interference
        return by_user.sum(axis=1) + self.relay_self_interference > 0


class Sinrs(NamedTuple):
    """The coefficients by instance, constraint and entry of z, and two flags by constraint."""

    signal: Floats
    noise: Floats
    noise_times_v: Floats
    in_downlink_phase: Flags
    has_loss: Flags

    def capacities(self, z: Floats) -> Floats:
        """Each constraint's right side on a last axis. Before the batch's, z may have more axes."""

        def at_z(coefficients: Floats, entries: int) -> Floats:
            total = coefficients[..., 0] * z[..., [0]]
            for j in range(1, entries):  # in one order, whatever the batch's shape
                total += coefficients[..., j] * z[..., [j]]
            return total

        v = z[..., [ADDED_NOISE]]
        noise = at_z(self.noise, POINT)
        if self.noise_times_v.any():
            noise += v * at_z(self.noise_times_v, POWERS)
        capacities = np.log1p(at_z(self.signal, POWERS) / noise)
        if self.in_downlink_phase.any():
            capacities *= np.where(self.in_downlink_phase, z[..., [DOWNLINK_TIME]], 1)
        if self.has_loss.any():
            capacities -= np.log1p(1 / v) * self.has_loss
        return capacities


def downlink_times(relay: int, half_duplex: bool) -> tuple[float, float]:
    """The least and the most that θ can be."""
    if not half_duplex:
        return 0.0, 0.0
    if relay == AMPLIFIES:  # it sends each sample that it has stored once
        return 1.0, 1.0
    return 0.0, np.inf


def sinrs_of(relay: int, constraints: Sequence[Constraint], links: Links) -> Sinrs:
    shape = len(links.uplink), len(constraints), POINT
    has_receivers = np.array([bool(constraint.receivers) for constraint in constraints])
    sinrs = Sinrs(
        signal=np.zeros(shape),
        noise=np.zeros(shape),
        noise_times_v=np.zeros(shape),
        in_downlink_phase=has_receivers & links.half_duplex & (relay != AMPLIFIES),
        has_loss=has_receivers & (relay == QUANTIZES),
    )
    if links.half_duplex:  # nobody hears itself
        none = np.zeros(links.uplink.shape)
        links = replace(links, user_self_interference=none, relay_self_interference=none[:, 0])
    at_relay = _AtRelay.of(links)
    for place, constraint in enumerate(constraints):
        rows = _Rows(sinrs.signal[:, place], sinrs.noise[:, place], sinrs.noise_times_v[:, place])
        if relay == AMPLIFIES:
            _write_both_hops(rows, constraint, links, at_relay)
        elif constraint.receivers:
            _write_downlink(rows, constraint, links)
        else:
            _write_uplink(rows, constraint, at_relay, quantizes=relay == QUANTIZES)
    sinrs.signal[...] /= links.snr_gap[:, None, None]
    return sinrs


class _Rows(NamedTuple):
    """One constraint's coefficients, which the `_write` functions fill in place."""

    signal: Floats
    noise: Floats
    noise_times_v: Floats


class _AtRelay(NamedTuple):
    """What the relay hears, as coefficients of the four powers, beside its own noise of 1."""

    signals: Floats  # the part of each user's signal that is not distorted
    disturbance: Floats  # the distorted parts, and what is left of its own signal

    @classmethod
    def of(cls, links: Links) -> "_AtRelay":
        distorted = links.uplink_distortion * links.uplink
        disturbance = np.column_stack([distorted, links.relay_self_interference])
        return cls(links.uplink - distorted, disturbance)


def _write_uplink(rows: _Rows, constraint: Constraint, at_relay: _AtRelay, quantizes: bool) -> None:
    """The noise is N = 1 + disturbance. Q is over all of N, so quantising makes it N·(1 + Q)."""
    for user in constraint.users:
        rows.signal[:, user] = at_relay.signals[:, user]
    rows.noise[:, :POWERS], rows.noise[:, ONE] = at_relay.disturbance, 1
    if quantizes:
        rows.noise_times_v[:, :POWERS], rows.noise[:, ADDED_NOISE] = at_relay.disturbance, 1


def _write_downlink(rows: _Rows, constraint: Constraint, links: Links) -> None:
    """In half duplex the relay's power is p/θ, so signal and noise are both multiplied by θ."""
    snr, distortion = _best_downlink(constraint, links)
    rows.signal[:, RELAY] = (1 - distortion) * snr
    rows.noise[:, RELAY] = distortion * snr
    rows.noise[:, DOWNLINK_TIME if links.half_duplex else ONE] = 1
    if len(constraint.receivers) == 1:
        (receiver,) = constraint.receivers
        rows.noise[:, receiver] = links.user_self_interference[:, receiver]


def _write_both_hops(rows: _Rows, constraint: Constraint, links: Links, at_relay: _AtRelay) -> None:
    """An amplifying relay passes on all that it hears: T = 1 + Σ uplink_k·u_k + b·p = (v + b)·p.

    Here b is its self-interference. Seen from its antenna, the downlink adds the noise T/y. For a
    receiver q with the SNR Y, the distortion δ and the self-interference b_q,

        y = (1 − δ)·Y·p/(1 + b_q·u_q + δ·Y·p),
        T/y = (v + b)·(1 + b_q·u_q)/((1 − δ)·Y) + T·δ/(1 − δ).

    Signal and noise are multiplied by `passed`, which keeps them finite on a dead downlink.
    """
    snr, distortion = _best_downlink(constraint, links)
    clean_snr, own_signal = (1 - distortion) * snr, links.relay_self_interference
    passed, passed_over_snr = clean_snr / (1 + clean_snr), 1 / (1 + clean_snr)
    for user in constraint.users:
        rows.signal[:, user] = passed * at_relay.signals[:, user]

    # The relay's noise, and the message that the receiver does not decode.
    rows.noise[:, :POWERS], rows.noise[:, ONE] = passed[:, None] * at_relay.disturbance, passed
    if (other := constraint.interferer) is not None:
        rows.noise[:, other] += passed * at_relay.signals[:, other]

    # The first term of T/y.
    rows.noise[:, ADDED_NOISE] = passed_over_snr
    rows.noise[:, ONE] += passed_over_snr * own_signal
    if len(constraint.receivers) == 1:
        (receiver,) = constraint.receivers
        at_receiver = passed_over_snr * links.user_self_interference[:, receiver]
        rows.noise_times_v[:, receiver] = at_receiver
        rows.noise[:, receiver] += at_receiver * own_signal

    # The second term.
    share_of_t = passed * distortion / (1 - distortion)
    rows.noise[:, :RELAY] += share_of_t[:, None] * links.uplink
    rows.noise[:, RELAY] += share_of_t * own_signal
    rows.noise[:, ONE] += share_of_t


def _best_downlink(constraint: Constraint, links: Links) -> tuple[Floats, Floats]:
    """The highest SNR and the least distortion. Several receivers have no self-interference."""
    first, *others = constraint.receivers
    snr, distortion = links.downlink[:, first], links.downlink_distortion[:, first]
    for receiver in others:
        snr = np.maximum(snr, links.downlink[:, receiver])
        distortion = np.minimum(distortion, links.downlink_distortion[:, receiver])
    return snr, distortion
