"""From a system as its user describes it (`Setup`) to the numbers of one scheme (`System`)."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, make_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.circuits import Circuits
from mwrc.model.distortion import converter_distortion, evm_distortion, in_series
from mwrc.model.hardware import (
    Hardware,
    Link,
    circuits_of,
    free_space_gain_db,
    relay_has_converters,
)
from mwrc.model.network import OF_A_RELAY_AT_WORK, AsymmetricNetwork, DirectNetwork, Network
from mwrc.model.parameters import (
    BY_NAME,
    DEFAULTS,
    DERIVED,
    OF_ONE_SCHEME,
    OF_ONE_USER,
    PARAMETERS,
    RELAY,
)
from mwrc.model.places import distances_between, distances_to, path_gain
from mwrc.model.schemes import PESSIMISTIC_NNC, SCHEMES, SYMMETRIC_SCHEMES

_OF_NETWORKS = [
    field.name for field in fields(AsymmetricNetwork) if field.name in PARAMETERS | DERIVED
]
_ROUNDING = 1e-13  # typed values count to 13 digits
_CONVERTERS = ("adc", "dac")
# The keys that make a radio worse than the paper's. The relay can have its own, but for the gap.
_IMPAIRMENTS = ("cancellation_db", "evm", "hardware.adc_bits", "hardware.dac_bits", "snr_gap_db")
# None of the relay's power counts. No node sends and receives at once, or waits for a second hop.
_WITHOUT_RELAY = {"relay.on_mains": 1.0, "duplex": None, "hardware.canceller": None}
_NetworkFields: Any = make_dataclass("_NetworkFields", _OF_NETWORKS, frozen=True, kw_only=True)


@dataclass(frozen=True, kw_only=True)
class System(_NetworkFields):  # type: ignore[misc]
    """All that one scheme's optimum depends on, but the SNR and a study's channels.

    It has the fields of a network, with the noises at the receivers. A limit of None follows the
    SNR. Every value may be an array; in a study, its last axis is the users'.
    """

    gain: Numbers  # the one that defines the SNR
    bandwidth: Numbers
    relay_power_ratio: Numbers
    half_duplex: Numbers = False
    uses_relay: bool = True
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
        return replace(self, uses_relay=True)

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
        if self.uses_relay:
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


@dataclass(frozen=True)
class Setup:
    """The numbers that were given for a scenario or a study, by their keys in `PARAMETERS`.

    `setup.psi` and `setup["hardware.adc"]` are the given value, or else the default. A floor in
    bit/s is under `min_bit_rate`, as a sweep may vary the bandwidth.
    """

    given: Mapping[str, Numbers]
    outer_hardware: str = "cheapest"
    per_user: bool = False  # a study: `phi` is that of one user, not of all three

    def __getitem__(self, key: str) -> Numbers:
        if key.startswith(OF_ONE_SCHEME):
            return self.given["p_circuit"][key.removeprefix(OF_ONE_SCHEME)]
        return self.given.get(key, PARAMETERS[key].default if key in PARAMETERS else None)

    def at_relay(self, key: str) -> Numbers:
        """The relay's own value, or else that of all nodes."""
        return self.given.get(RELAY + key, self[key])

    def __getattr__(self, key: str) -> Numbers:
        if key not in PARAMETERS:
            raise AttributeError(f"there is no parameter {key!r}")
        return self[key]

    def changed(self, values: Mapping[str, Numbers]) -> "Setup":
        """With other values for some keys. None removes a key.

        One user's value, such as `phi.1`, comes last. The other two keep what they have by then.
        """
        of_all = {key: value for key, value in values.items() if key not in OF_ONE_USER}
        old_floor = {"min_bit_rate": None} if "min_rate" in of_all else {}
        merged = {**self.given, **old_floor, **of_all}
        for key in (key for key in of_all if key.startswith(OF_ONE_SCHEME)):
            own = {key.removeprefix(OF_ONE_SCHEME): merged.pop(key)}
            merged["p_circuit"] = merged["p_circuit"] | own
        setup = replace(self, given={k: merged[k] for k in sorted(merged) if merged[k] is not None})
        for key in sorted(values.keys() - of_all.keys()):
            setup = setup._changed_for(*OF_ONE_USER[key], values[key])
        return setup

    def _changed_for(self, key: str, user: int, value: Numbers) -> "Setup":
        is_user = np.arange(1, 4) == user
        derived = {"noise_user": self.noise_at("user"), "phi": self._phi}
        changes: dict[str, Numbers] = {key: np.where(is_user, value, derived.get(key, self[key]))}
        if key == "min_rate":
            changes["min_bit_rate"] = np.where(is_user, 0.0, self.min_bit_rate)
        return self.changed(changes)

    def part(self, name: str) -> dict[str, Numbers]:
        """What was given under `link`, `hardware`, `relay.hardware` or `channels`."""
        inside = (key for key in self.given if key.startswith(f"{name}."))
        return {key.removeprefix(f"{name}."): self.given[key] for key in inside}

    @cached_property
    def link(self) -> Link | None:
        if not (keys := self.part("link")):
            return None
        antennas = keys.pop("antenna_gain_db", 0.0)
        if (frequency := keys.pop("frequency", None)) is not None:
            distance = self["channels.reference_distance"]
            keys["gain_db"] = free_space_gain_db(frequency, distance) + antennas
        return Link(**{"gain_db": 0.0} | keys)

    @cached_property
    def hardware(self) -> Hardware | None:
        """That of the users."""
        return self._hardware(self.part("hardware")) if self.has_hardware else None

    @property
    def has_hardware(self) -> bool:
        """The converters' bits alone are none, as they say nothing of power."""
        return bool(self.part("hardware").keys() - {"adc_bits", "dac_bits"})

    @cached_property
    def relay_hardware(self) -> Hardware:
        """It needs `hardware`."""
        keys, own = self.part("hardware"), self.part("relay.hardware")
        for converter in own.keys() & _CONVERTERS:  # its own power replaces the users' energy
            keys.pop(f"{converter}_energy", None)
        return self._hardware(keys | own)

    def _hardware(self, keys: dict[str, Numbers]) -> Hardware:
        values = {"pa_efficiency": 1.0} | keys  # beside `phi` and `psi`, it is left out
        for converter in _CONVERTERS:
            if (energy := keys.get(f"{converter}_energy")) is not None:
                steps = np.float_power(2.0, keys[f"{converter}_bits"])
                values[converter] = energy * steps * self.bandwidth
        return Hardware(**{f.name: values[f.name] for f in fields(Hardware) if f.name in values})

    @property
    def bandwidth(self) -> Numbers:
        return self.link.bandwidth if self.link else None

    @property
    def gain(self) -> Floats:
        """The gain that defines the SNR."""
        return from_db(self.given.get("reference_gain_db", self.link.gain_db if self.link else 0))

    @property
    def mean_gain(self) -> Floats:
        """Each user's, where channels are drawn or follow from distances."""
        if self.distances is None:
            return self.gain * np.ones(3)
        return self._gain_over(self.distances)

    @property
    def direct_gain(self) -> Floats | None:
        """The same from each user to the next. It needs positions."""
        if not self.has_positions:
            return None
        return self._gain_over(self.direct_distances) * from_db(-self["channels.direct_loss_db"])

    def _gain_over(self, distances: Floats) -> Floats:
        keys = ("reference_distance", "path_loss_exponent", "absorption_db_per_km")
        return self.gain * path_gain(distances, *(self[f"channels.{key}"] for key in keys))

    @property
    def has_positions(self) -> bool:
        return "channels.positions" in self.given

    @property
    def distances(self) -> Floats | None:
        """Each user's to the relay, if it is known."""
        if self.has_positions:
            place = self["channels.relay_x"], self["channels.relay_y"]
            return self._at_least_reference(distances_to(self["channels.positions"], *place))
        given = self["channels.distances"]
        return None if given is None else np.array(given)

    @property
    def direct_distances(self) -> Floats:
        return self._at_least_reference(distances_between(self["channels.positions"]))

    def _at_least_reference(self, distances: Floats) -> Floats:
        """A sweep may move the relay onto a user, where the law of path loss has no bound."""
        return np.maximum(distances, self["channels.reference_distance"])

    @property
    def min_bit_rate(self) -> Numbers:
        return self.given.get("min_bit_rate", 0.0)

    @property
    def floor(self) -> Floats:
        """Each user's least rate in bit/s/Hz, however it was given."""
        from_bit_rate = np.divide(self.min_bit_rate, self.bandwidth) if self.link else 0.0
        return np.add(self.min_rate, from_bit_rate)

    @property
    def has_floor(self) -> bool:
        return bool(np.any(self.min_rate) or np.any(self.min_bit_rate))

    @property
    def has_fixed_limits(self) -> bool:
        return self.p_user_max is not None and self.p_relay_max is not None

    @property
    def sleeps(self) -> bool:
        return bool(np.any(self.p_saved_when_silent) or np.any(self.sleep_share < 1))

    @property
    def sleeps_in_phases(self) -> bool:
        """Whether half duplex would let the chains sleep in the phase that does not need them."""
        return self.has_components and bool(np.any(self.sleep_share < 1))

    @property
    def is_half_duplex(self) -> bool:
        return bool(np.all(self.duplex))

    def is_impaired(self, key: str) -> bool:
        """Whether one of the keys of real radios is set, to a value other than the ideal one."""
        return key in self.given and bool(np.any(self.given[key] != BY_NAME[_last(key)].default))

    @property
    def impairments(self) -> list[str]:
        """The keys that make its radios worse than the paper's."""
        keys = [owner + key for key in _IMPAIRMENTS for owner in ("", RELAY)]
        return [key for key in keys if self.is_impaired(key)]

    @property
    def has_components(self) -> bool:
        """Whether all circuit power follows from `hardware`."""
        return bool(self.hardware) and not {"p_circuit", "p_saved_when_silent"} & {*self.given}

    @property
    def symmetric_schemes(self) -> list[str]:
        """All that a scenario can solve. The pessimistic NNC differs in its hardware alone."""
        if self.hardware:
            return [*SYMMETRIC_SCHEMES, PESSIMISTIC_NNC]
        return list(SYMMETRIC_SCHEMES)

    def noise_at(self, node: str) -> Numbers:
        """The noise power at a `user` or the `relay`, or None if nothing gives it."""
        link = self.link
        if link and node == "relay" and "relay.noise_figure_db" in self.given:
            link = replace(link, noise_figure_db=self["relay.noise_figure_db"])
        thermal = link.thermal_noise if link and link.temperature is not None else None
        return self.given.get(f"noise_{node}", self.given.get("noise", thermal))

    def charged_as(self, scheme: str) -> str:
        """The scheme whose circuits `scheme` pays for."""
        if SCHEMES[scheme].is_bound and self.outer_hardware != "cheapest":
            return self.outer_hardware
        return scheme

    def system(self, scheme: str) -> System:
        """Each value as given, or else as it follows from others, or else its default."""
        if SCHEMES[scheme].uses_relay:
            return self._system(scheme)
        return self.changed(_WITHOUT_RELAY)._system(scheme)

    @property
    def _phi(self) -> Numbers:
        of_all_users = self.hardware.phi if self.hardware else Network.phi
        return self.given.get("phi", of_all_users / 3 if self.per_user else of_all_users)

    def _system(self, scheme: str) -> System:
        values = {name: DEFAULTS[name] for name in _OF_NETWORKS} | self._of_radios(scheme)
        values["phi"] = self._phi
        if self.hardware:
            values["psi"] = self.relay_hardware.psi
        if circuits := self._circuits(scheme):
            values |= {"p_circuit": circuits.total, "p_circuit_per_snd": circuits.user.decoder}
            values |= circuits.savings()
        if self.link:
            values["p_per_decoded_rate"] = self.decoder_energy * self.bandwidth
        values |= {name: self.given[name] for name in values if name in self.given}
        if isinstance(self.p_circuit, dict):
            values["p_circuit"] = self.p_circuit[scheme]
        values |= {f"noise_{node}": self.noise_at(node) for node in ("user", "relay")}
        if not SCHEMES[scheme].chooses_decoders:  # so that an edit of it reruns no other
            values["p_circuit_per_snd"] = 0.0
        values["psi"] = values["psi"] * self._counted_of_relay
        values["relay_decoding_share"] = self._counted_of_relay
        return System(
            **values | {"min_rate": self.floor},
            gain=self.gain,
            bandwidth=self.bandwidth,
            relay_power_ratio=self.relay_power_ratio,
            half_duplex=np.equal(self.duplex, 1),
            uses_relay=SCHEMES[scheme].uses_relay,
            circuits=circuits if self.per_user else None,
        )

    @property
    def _counted_of_relay(self) -> Numbers:
        """The share of the relay's power that counts."""
        return 1 - self["relay.on_mains"]

    def _circuits(self, scheme: str) -> Circuits | None:
        if not self.hardware or "p_circuit" in self.given:
            return None
        plain = circuits_of(
            self.charged_as(scheme), self.hardware, self.relay_hardware, self.duplex
        )
        at_user = np.where(self.duplex, 0, self["hardware.canceller"])
        at_relay = np.where(self.duplex, 0, self.at_relay("hardware.canceller"))
        return Circuits(
            user=replace(plain.user, canceller=at_user),
            relay=replace(plain.relay, canceller=at_relay).times(self._counted_of_relay),
            sleep_share=self.sleep_share,
        )

    def _of_radios(self, scheme: str) -> dict[str, Numbers]:
        """The distortions, the self-interference and the gap."""

        def of_converter(bits: Numbers, is_there: Numbers = True) -> Numbers:
            return 0.0 if bits is None else np.where(is_there, converter_distortion(bits), 0)

        def left_after(cancellation_db: Numbers) -> Numbers:
            if cancellation_db is None:
                return 0.0
            return np.where(self.duplex, 0, from_db(-cancellation_db))

        user_sends = of_converter(self["hardware.dac_bits"]), evm_distortion(self.evm)
        user_hears = of_converter(self["hardware.adc_bits"])
        if not SCHEMES[scheme].uses_relay:
            distortion = in_series(*user_sends, user_hears)
            return {"uplink_distortion": distortion, "snr_gap": from_db(self.snr_gap_db)}
        at_relay = relay_has_converters(SCHEMES[scheme], self.duplex)
        return {
            "uplink_distortion": in_series(
                *user_sends, of_converter(self.at_relay("hardware.adc_bits"), at_relay)
            ),
            "downlink_distortion": in_series(
                of_converter(self.at_relay("hardware.dac_bits"), at_relay),
                evm_distortion(self.at_relay("evm")),
                user_hears,
            ),
            "self_interference_user": left_after(self.cancellation_db),
            "self_interference_relay": left_after(self.at_relay("cancellation_db")),
            "snr_gap": from_db(self.snr_gap_db),
        }


def _last(key: str) -> str:
    return key.rpartition(".")[2]
