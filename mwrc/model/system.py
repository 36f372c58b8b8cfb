"""From a system as its user describes it (`Setup`) to the numbers of one scheme (`System`)."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, make_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.hardware import Hardware, Link, free_space_gain_db, idle_chain
from mwrc.model.network import AsymmetricNetwork, Network
from mwrc.model.parameters import DEFAULTS, PARAMETERS
from mwrc.model.schemes import PESSIMISTIC_NNC, SCHEMES, SYMMETRIC_SCHEMES

_OF_NETWORKS = [field.name for field in fields(AsymmetricNetwork) if field.name in PARAMETERS]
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

    def changed(self, **values: Numbers) -> "System":
        return replace(self, **values)

    def network_at(self, snr_db: Numbers) -> Network:
        values = self._values_at(snr_db)
        values |= {name: values[name] / self.gain for name in ("noise_user", "noise_relay")}
        return Network(**{field.name: values[field.name] for field in fields(Network)})

    def network_over(self, gains: Floats, snr_db: Numbers) -> AsymmetricNetwork:
        """`gains` has the three uplinks, then the three downlinks, on its last axis."""
        values = {
            name: value if PARAMETERS[name].per_user or not np.ndim(value) else value[..., 0]
            for name, value in self._values_at(snr_db).items()
        }
        return AsymmetricNetwork(uplink_gain=gains[..., :3], downlink_gain=gains[..., 3:], **values)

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
        return self.given.get(key, DEFAULTS[key.rpartition(".")[2]])

    def __getattr__(self, key: str) -> Numbers:
        if key not in PARAMETERS:
            raise AttributeError(f"there is no parameter {key!r}")
        return self[key]

    def changed(self, values: Mapping[str, Numbers]) -> "Setup":
        """With other values for some keys. None removes a key."""
        old_floor = {"min_bit_rate": None} if "min_rate" in values else {}
        merged = {**self.given, **old_floor, **values}
        return replace(self, given={k: merged[k] for k in sorted(merged) if merged[k] is not None})

    def part(self, name: str) -> dict[str, Numbers]:
        """What was given under `link`, `hardware` or `channels`."""
        inside = (key for key in self.given if key.startswith(f"{name}."))
        return {key.partition(".")[2]: self.given[key] for key in inside}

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
        keys = self.part("hardware")  # beside `phi` and `psi`, the amplifiers' is left out
        return Hardware(**{"pa_efficiency": 1.0} | keys) if keys else None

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
        reference = self["channels.reference_distance"]
        distances = np.array(self.given.get("channels.distances", [reference] * 3))
        return self.gain * np.float_power(
            reference / distances, self["channels.path_loss_exponent"]
        )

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
        thermal = link.thermal_noise if link and link.temperature is not None else None
        return self.given.get(f"noise_{node}", self.given.get("noise", thermal))

    def charged_as(self, scheme: str) -> str:
        """The scheme whose circuits `scheme` pays for."""
        if SCHEMES[scheme].is_bound and self.outer_hardware != "cheapest":
            return self.outer_hardware
        return scheme

    def system(self, scheme: str) -> System:
        """Each value as given, or else as it follows from others, or else its default."""
        values = {name: DEFAULTS[name] for name in _OF_NETWORKS} | self._from_hardware(scheme)
        of_all_users = self.hardware.phi if self.hardware else Network.phi
        values["phi"] = of_all_users / 3 if self.per_user else of_all_users
        if self.link:
            values["p_per_decoded_rate"] = self.decoder_energy * self.bandwidth
        values |= {name: self.given[name] for name in values if name in self.given}
        if isinstance(self.p_circuit, dict):
            values["p_circuit"] = self.p_circuit[scheme]
        values |= {f"noise_{node}": self.noise_at(node) for node in ("user", "relay")}
        if not SCHEMES[scheme].chooses_decoders:  # so that an edit of it reruns no other
            values["p_circuit_per_snd"] = 0.0
        return System(
            **values | {"min_rate": self.floor},
            gain=self.gain,
            bandwidth=self.bandwidth,
            relay_power_ratio=self.relay_power_ratio,
        )

    def _from_hardware(self, scheme: str) -> dict[str, Numbers]:
        if not (hardware := self.hardware):
            return {}
        values = {"psi": hardware.psi}
        if "p_circuit" not in self.given:
            values["p_circuit"] = hardware.p_circuit(self.charged_as(scheme))
            values["p_circuit_per_snd"] = hardware.p_circuit_per_snd
            chain = sum(idle_chain(hardware, self.charged_as(scheme)).values())
            values["p_saved_when_silent"] = (1 - self.sleep_share) * chain
        return values
