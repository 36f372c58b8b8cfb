"""From a `Setup` to the numbers that one scheme's optimum depends on."""

from dataclasses import dataclass, fields, make_dataclass, replace
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.circuits import Circuits
from mwrc.model.hardware import (
    circuits_of,
)
from mwrc.model.network import OF_A_RELAY_AT_WORK, AsymmetricNetwork, DirectNetwork, Network
from mwrc.model.parameters import (
    BY_NAME,
    DEFAULTS,
    DERIVED,
    PARAMETERS,
)
from mwrc.model.radios import radio_fields
from mwrc.model.schemes import Scheme
from mwrc.model.setup import Setup

_OF_NETWORKS = [
    field.name for field in fields(AsymmetricNetwork) if field.name in PARAMETERS | DERIVED
]
_ROUNDING = 1e-13  # typed values count to 13 digits
# None of the relay's power counts. No node sends and receives at once, or waits for a second hop.
_WITHOUT_RELAY = {"relay.on_mains": 1.0, "duplex": None, "hardware.canceller": None}
_NetworkFields: Any = make_dataclass("_NetworkFields", _OF_NETWORKS, frozen=True, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class System(_NetworkFields):  # type: ignore[misc]
    """All that one scheme's optimum depends on, but the SNR and a study's channels.

    It has the fields of a network, with the noises at the receivers. A limit of None follows the
    SNR. Every value may be an array; in a study, its last axis is the users'.
    """

    scheme: Scheme
    gain: Numbers  # the one that defines the SNR
    bandwidth: Numbers
    relay_power_ratio: Numbers
    half_duplex: Numbers = False
    circuits: Circuits | None = None  # in a study whose circuit power follows from its hardware

    def changed(self, **values: Numbers) -> "System":
        return replace(self, **values)

    @property
    def has_cancellers(self) -> bool:
        return self.circuits is not None and bool(np.any(self.circuits.budget["canceller"]))

    @property
    def sleep_leaves_power(self) -> bool:
        """Whether the circuits still consume some power while all that can sleep does."""
        by_users = np.sum(self.p_saved_when_silent * np.ones(3), axis=-1, keepdims=True)
        by_relay = np.maximum(self.p_saved_transmitter_relay, self.p_saved_receiver_relay)
        return bool(np.all(by_users + by_relay < self.p_circuit * (1 - _ROUNDING)))

    def relayed(self) -> "System":
        """For a look at the links to the relay and at the power limits, which all schemes share."""
        return replace(self, scheme=replace(self.scheme, uses_relay=True))

    def network_at(self, snr_db: Numbers) -> Network:
        values = self._values_at(snr_db)
        values |= {name: values[name] / self.gain for name in ("noise_user", "noise_relay")}
        return Network(**{field.name: values[field.name] for field in fields(Network)})

    def network_over(self, gains: Floats, snr_db: Numbers) -> AsymmetricNetwork:
        """On its last axis, `gains` has the three uplinks, the downlinks, and any direct links."""
        values = {
            name: value if BY_NAME[name].per_user or not np.ndim(value) else value[..., 0]
            for name, value in self._values_at(snr_db).items()
        }
        uplink, downlink, direct = np.split(gains, [3, 6], axis=-1)
        if self.scheme.uses_relay:
            return AsymmetricNetwork(uplink_gain=uplink, downlink_gain=downlink, **values)
        if direct.shape[-1] == 0:
            raise ValueError("the links between the users need a study with channels.positions")
        return DirectNetwork(uplink_gain=direct, **values | dict.fromkeys(OF_A_RELAY_AT_WORK, 0.0))

    def _values_at(self, snr_db: Numbers) -> dict[str, Numbers]:
        """SNR^max is gain·p_user_max/noise_relay."""
        on_axis = from_db(snr_db) * self.noise_relay / self.gain
        limits = {"p_user_max": on_axis, "p_relay_max": on_axis * self.relay_power_ratio}
        own = {name: getattr(self, name) for name in _OF_NETWORKS}
        return limits | {name: value for name, value in own.items() if value is not None}


def system_of(setup: Setup, scheme: Scheme) -> System:
    """Each value as given, or else as it follows from others, or else its default."""
    if not scheme.uses_relay:
        setup = setup.changed(_WITHOUT_RELAY)
    values = {name: DEFAULTS[name] for name in _OF_NETWORKS} | radio_fields(setup, scheme)
    values["phi"] = setup.amplifier_inefficiency
    if setup.hardware:
        values["psi"] = setup.relay_hardware.psi
    if circuits := _circuits(setup, scheme):
        values |= {"p_circuit": circuits.total, "p_circuit_per_snd": circuits.user.decoder}
        values |= circuits.savings()
        if setup.per_user and setup.sleeps_in_phases:
            values["p_silent"] = circuits.in_silence
    if setup.link:
        values["p_per_decoded_rate"] = setup.decoder_energy * setup.bandwidth
    values |= {name: setup.given[name] for name in values if name in setup.given}
    if isinstance(setup.p_circuit, dict):
        values["p_circuit"] = setup.p_circuit[scheme.name]
    values |= {f"noise_{node}": setup.noise_at(node) for node in ("user", "relay")}
    if not scheme.chooses_decoders:  # so that an edit of it reruns no other
        values["p_circuit_per_snd"] = 0.0
    values["psi"] = values["psi"] * _counted_of_relay(setup)
    values["relay_decoding_share"] = _counted_of_relay(setup)
    values["pa_rolloff"] = setup["hardware.pa_rolloff"]
    if scheme.uses_relay:
        values["pa_rolloff_relay"] = setup["relay.hardware.pa_rolloff"]
    return System(
        **values | {setup.floor_key: setup.floor},
        gain=setup.gain,
        bandwidth=setup.bandwidth,
        relay_power_ratio=setup.relay_power_ratio,
        half_duplex=np.equal(setup.duplex, 1),
        scheme=scheme,
        circuits=circuits if setup.per_user else None,
    )


def charged_as(setup: Setup, scheme: Scheme) -> Scheme:
    """The scheme whose circuits `scheme` pays for."""
    if scheme.is_bound and setup.outer_hardware:
        return setup.outer_hardware
    return scheme


def _counted_of_relay(setup: Setup) -> Numbers:
    """The share of the relay's power that counts."""
    return 1 - setup["relay.on_mains"]


def _circuits(setup: Setup, scheme: Scheme) -> Circuits | None:
    if not setup.hardware or "p_circuit" in setup.given:
        return None
    plain = circuits_of(
        charged_as(setup, scheme), setup.hardware, setup.relay_hardware, setup.duplex
    )
    at_user = np.where(setup.duplex, 0, setup["hardware.canceller"])
    at_relay = np.where(setup.duplex, 0, setup.at_relay("hardware.canceller"))
    return Circuits(
        user=replace(plain.user, canceller=at_user),
        relay=replace(plain.relay, canceller=at_relay).times(_counted_of_relay(setup)),
        sleep_share=setup.sleep_share,
    )
