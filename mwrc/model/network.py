"""The networks that the solvers take: checked, read-only batches of parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mwrc.model.arrays import Floats, Numbers, common_shape, require
from mwrc.model.parameters import BY_NAME, DEFAULTS, checked
from mwrc.model.schemes import Scheme


@dataclass(frozen=True, eq=False)
class _Batch:
    _PER_USER: ClassVar[frozenset[str]] = frozenset()
    _MAY_BE_NONE: ClassVar[frozenset[str]] = frozenset()

    def __post_init__(self) -> None:
        for name, given in vars(self).items():
            if given is None and name in self._MAY_BE_NONE:
                continue
            value = checked(name, given)
            if name in self._PER_USER:
                if value.ndim and value.shape[-1] not in (1, 3):
                    raise ValueError(
                        f"{name} needs a last axis of 3, one entry per user, "
                        f"got shape {value.shape}"
                    )
                value = np.broadcast_to(value, (*value.shape[:-1], 3))
            object.__setattr__(self, name, value)
        _ = self.shape

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch, without the axis of the users."""
        return common_shape(
            {
                name: value.shape[:-1] if name in self._PER_USER else value.shape
                for name, value in vars(self).items()
                if value is not None
            }
        )


def flat_fields(network: _Batch, shape: tuple[int, ...]) -> dict[str, Floats]:
    """Each field that is given, with one row per element of a batch of `shape`."""
    flat = {}
    for name, value in vars(network).items():
        tail = (3,) if name in network._PER_USER else ()
        if value is None:
            continue
        if value.shape != shape + tail:
            value = np.broadcast_to(value, shape + tail)
        flat[name] = value.reshape(-1, *tail)
    return flat


@dataclass(frozen=True, eq=False, kw_only=True)
class Network(_Batch):
    """Three equal users and a relay (Section II). Every field broadcasts.

    p_user_max, p_relay_max
        Power limit of each user and of the relay, in W.
    noise_user, noise_relay
        Noise power N_S at each user and N_R at the relay, in W, divided by the channel gain.
    phi, psi
        Watts drawn per watt sent: by the three users together, and by the relay. `psi` may be 0.
    p_circuit
        Circuit power of all four nodes, in W.
    min_rate
        The least rate of each user, in bit/s/Hz.

    >>> Network(p_user_max=[1, 10, 100], p_relay_max=10).shape
    (3,)
    """

    p_user_max: Numbers
    p_relay_max: Numbers
    noise_user: Numbers = DEFAULTS["noise_user"]
    noise_relay: Numbers = DEFAULTS["noise_relay"]
    phi: Numbers = 3 * DEFAULTS["phi"]
    psi: Numbers = DEFAULTS["psi"]
    p_circuit: Numbers = DEFAULTS["p_circuit"]
    min_rate: Numbers = DEFAULTS["min_rate"]


@dataclass(frozen=True, eq=False, kw_only=True)
class AsymmetricNetwork(_Batch):
    """Three different users and a relay (Section V). User 1 sends to 2, 2 to 3, and 3 to 1.

    uplink_gain, downlink_gain
        Power gain from each user to the relay, and back. 0 is a dead link.
    p_user_max, noise_user, phi
        Each user's power limit in W, noise power in W, and watts drawn per watt sent. From a
        `Hardware`, take `**asymmetric_fields(scheme)`, and not its `phi`, which counts all three.
    p_relay_max, noise_relay, psi
        The same for the relay. `psi` may be 0.
    p_circuit
        Circuit power of all four nodes, in W.
    min_rate
        Each user's least rate, in bit/s/Hz.
    p_circuit_per_snd
        Watts that each receiver of `af_best` adds by choosing SND. Other schemes have no choice.
    p_saved_when_silent
        Watts by which `p_circuit` falls while that user's power is 0. Their sum is below
        `p_circuit`. It needs released receivers.
    p_per_decoded_rate
        Watts that one decoder adds for each bit/s/Hz that it decodes.
    relay_decoding_share
        The relay's decoders add this many times as much. It is 0 if their power is not counted.
    uplink_distortion, downlink_distortion
        The share of the received power that turns into noise, on each user's link to the relay and
        back. It is below 1.
    self_interference_user, self_interference_relay
        Watts of its own signal that remain at a node's receiver, per watt that it sends. Half
        duplex has none.
    snr_gap
        Codes need this many times the SINR of capacity. It is at least 1.
    p_saved_receiver_user, p_saved_transmitter_relay
        In half duplex, watts that each user's receiver and the relay's transmitter save while the
        users send.
    p_saved_transmitter_user, p_saved_receiver_relay
        The same for each user's transmitter and the relay's receiver, while the relay sends. While
        a user is silent, its `p_saved_when_silent` counts in place of its transmitter's saving and
        of that of its message's receiver. So it must be at least as high as each.
    traffic
        All that each user has to send, in bit/s/Hz, in place of `min_rate`. Exactly that is
        delivered, on the least mean power. The nodes are silent for the rest of the time.
    p_silent
        Watts that all four nodes draw while nobody sends, in a schedule that can pause. It is at
        most its default: `p_circuit` less all `p_saved_when_silent`, and in half duplex less the
        higher of the relay's two savings.
    pa_rolloff, pa_rolloff_relay
        An amplifier that sends P draws phi·P·(limit/P)^`pa_rolloff`, and likewise with `psi`. It is
        below 1, and 0.5 is class B. The relay's is that of the users, unless it is given.

    The scheme `outer` is a bound for ideal radios, so it ignores distortion, self-interference and
    the gap.

    The users' fields have a last axis of 3, or are one number for all. The other axes broadcast.

    >>> AsymmetricNetwork(
    ...     uplink_gain=[1, 0.5, 0.1], downlink_gain=1, p_user_max=1, p_relay_max=[1, 10]
    ... ).shape
    (2,)
    """

    _PER_USER: ClassVar = frozenset(name for name in BY_NAME if BY_NAME[name].per_user)
    _MAY_BE_NONE: ClassVar = frozenset({"traffic", "p_silent", "pa_rolloff_relay"})

    uplink_gain: Numbers
    downlink_gain: Numbers
    p_user_max: Numbers
    p_relay_max: Numbers
    noise_user: Numbers = DEFAULTS["noise_user"]
    noise_relay: Numbers = DEFAULTS["noise_relay"]
    phi: Numbers = DEFAULTS["phi"]
    psi: Numbers = DEFAULTS["psi"]
    p_circuit: Numbers = DEFAULTS["p_circuit"]
    min_rate: Numbers = DEFAULTS["min_rate"]
    p_circuit_per_snd: Numbers = DEFAULTS["p_circuit_per_snd"]
    p_saved_when_silent: Numbers = DEFAULTS["p_saved_when_silent"]
    p_per_decoded_rate: Numbers = DEFAULTS["p_per_decoded_rate"]
    uplink_distortion: Numbers = DEFAULTS["uplink_distortion"]
    downlink_distortion: Numbers = DEFAULTS["downlink_distortion"]
    self_interference_user: Numbers = DEFAULTS["self_interference_user"]
    self_interference_relay: Numbers = DEFAULTS["self_interference_relay"]
    snr_gap: Numbers = DEFAULTS["snr_gap"]
    relay_decoding_share: Numbers = DEFAULTS["relay_decoding_share"]
    p_saved_receiver_user: Numbers = DEFAULTS["p_saved_receiver_user"]
    p_saved_transmitter_relay: Numbers = DEFAULTS["p_saved_transmitter_relay"]
    p_saved_transmitter_user: Numbers = DEFAULTS["p_saved_transmitter_user"]
    p_saved_receiver_relay: Numbers = DEFAULTS["p_saved_receiver_relay"]
    traffic: Numbers = None
    p_silent: Numbers = None
    pa_rolloff: Numbers = DEFAULTS["pa_rolloff"]
    pa_rolloff_relay: Numbers = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.traffic is not None:
            require("min_rate", self.min_rate, self.min_rate == 0, "0 beside traffic")
            total = self.traffic.sum(axis=-1)
            require("the sum of traffic", total, total > 0, "above 0")
        saved = self.p_saved_when_silent.sum(axis=-1)
        require("the sum of p_saved_when_silent", saved, saved < self.p_circuit, "below p_circuit")
        for name in ("p_saved_transmitter_relay", "p_saved_receiver_relay"):
            by_relay, wanted = getattr(self, name), "below p_circuit less all p_saved_when_silent"
            require(name, by_relay, saved + by_relay < self.p_circuit, wanted)
        for name, shift in (("p_saved_transmitter_user", 0), ("p_saved_receiver_user", 1)):
            of_sender = np.roll(self.p_saved_when_silent, shift, axis=-1)
            by_user, wanted = getattr(self, name), "at most p_saved_when_silent of the sender"
            require(name, by_user, by_user <= of_sender, wanted)

    @property
    def uplink_snr(self) -> Floats:
        """Each user's SNR at the relay, when it sends at its power limit."""
        return snrs_at_limits(vars(self))[0]

    @property
    def downlink_snr(self) -> Floats:
        """The relay's SNR at each user, when it sends at its power limit."""
        return snrs_at_limits(vars(self))[1]


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectNetwork(AsymmetricNetwork):
    """Three users without a relay, for the scheme `direct`: what `study.network("direct")` gives.

    uplink_gain, uplink_distortion
        Those of each user's direct link to the next user, whose `noise_user` it meets.
    p_circuit
        Circuit power of the three users, in W.

    The relay's fields have no effect, nor do the savings of half duplex. Those that would describe
    a relay at work must be 0. The other fields are those of an `AsymmetricNetwork`.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in OF_A_RELAY_AT_WORK:
            value = getattr(self, name)
            require(name, value, value == 0, "0 without a relay")

    @property
    def uplink_snr(self) -> Floats:
        """Each user's SNR at its receiver, when it sends at its power limit."""
        return direct_snrs(vars(self))[0]


OF_A_RELAY_AT_WORK = (
    "downlink_gain",
    "downlink_distortion",
    "p_relay_max",
    "relay_decoding_share",
    "self_interference_user",
    "self_interference_relay",
)


def check_fits(network: Network | AsymmetricNetwork, scheme: Scheme) -> None:
    """Refuse to take links to a relay for direct ones, or the other way round."""
    is_direct = not scheme.uses_relay
    if is_direct and not isinstance(network, DirectNetwork):
        raise ValueError(
            f"scheme {scheme.name!r} needs the links between the users, which this network lacks; "
            f"take study.network({scheme.name!r}) of a study that has channels.positions"
        )
    if isinstance(network, DirectNetwork) and not is_direct:
        raise ValueError(
            f"scheme {scheme.name!r} needs a relay, which this network lacks; "
            f"take study.network({scheme.name!r})"
        )


def direct_snrs(fields: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """Those of a `DirectNetwork`, as two hops: the direct link, and one that never binds."""
    noise_at_receiver = np.roll(fields["noise_user"], -1, axis=-1)
    direct = fields["uplink_gain"] * fields["p_user_max"] / noise_at_receiver
    return direct, 2 * np.roll(direct, 1, axis=-1)


def snrs_at_limits(fields: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """The uplink and the downlink SNRs. The solvers and the pages both take them from here."""
    uplink = fields["uplink_gain"] * fields["p_user_max"] / fields["noise_relay"][..., None]
    downlink = fields["downlink_gain"] * fields["p_relay_max"][..., None] / fields["noise_user"]
    return uplink, downlink
