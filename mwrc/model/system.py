"""From a system as its user describes it (`Setup`) to the numbers of one scheme (`System`)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.hardware import Hardware, Link
from mwrc.model.network import AsymmetricNetwork, Network
from mwrc.model.schemes import PESSIMISTIC_NNC, SCHEMES, rate_scheme


@dataclass(frozen=True, kw_only=True)
class System:
    """All that one scheme's optimum depends on, but the SNR and a study's channels.

    The noises are those at the receivers, and `gain` is the one that defines the SNR. A limit of
    None follows the SNR. Every value may be an array; in a study, its last axis is the users'.
    """

    noise_user: Numbers
    noise_relay: Numbers
    gain: Numbers
    bandwidth: Numbers
    p_user_max: Numbers
    p_relay_max: Numbers
    relay_power_ratio: Numbers
    phi: Numbers
    psi: Numbers
    p_circuit: Numbers
    p_circuit_per_snd: Numbers = 0.0
    min_rate: Numbers = 0.0

    def limits_at(self, snr_db: Numbers) -> tuple[Numbers, Numbers]:
        """The users' and the relay's. SNR^max is gain·p_user_max/noise_relay."""
        on_axis = from_db(snr_db) * self.noise_relay / self.gain
        return (
            _given(self.p_user_max, on_axis),
            _given(self.p_relay_max, on_axis * self.relay_power_ratio),
        )

    def network_at(self, snr_db: Numbers) -> Network:
        p_user_max, p_relay_max = self.limits_at(snr_db)
        return Network(
            p_user_max=p_user_max,
            p_relay_max=p_relay_max,
            noise_user=self.noise_user / self.gain,
            noise_relay=self.noise_relay / self.gain,
            phi=self.phi,
            psi=self.psi,
            p_circuit=self.p_circuit,
            min_rate=self.min_rate,
        )

    def network_over(self, gains: Floats, snr_db: Numbers) -> AsymmetricNetwork:
        """`gains` has the three uplinks, then the three downlinks, on its last axis."""

        def of_all_users(value: Numbers) -> Numbers:
            return value[..., 0] if np.ndim(value) else value

        p_user_max, p_relay_max = self.limits_at(snr_db)
        return AsymmetricNetwork(
            uplink_gain=gains[..., :3],
            downlink_gain=gains[..., 3:],
            p_user_max=p_user_max,
            p_relay_max=of_all_users(p_relay_max),
            noise_user=self.noise_user,
            noise_relay=of_all_users(self.noise_relay),
            phi=self.phi,
            psi=of_all_users(self.psi),
            p_circuit=of_all_users(self.p_circuit),
            p_circuit_per_snd=of_all_users(self.p_circuit_per_snd),
            min_rate=self.min_rate,
        )


@dataclass(frozen=True, kw_only=True)
class Setup:
    """The numbers of a scenario or a study, named like its config keys. None is not given."""

    noise: Numbers = None
    noise_user: Numbers = None
    noise_relay: Numbers = None
    link: Link | None = None
    reference_gain_db: Numbers = None
    p_circuit: Numbers = None
    p_circuit_per_snd: Numbers = None
    phi: Numbers = None
    psi: Numbers = None
    hardware: Hardware | None = None
    outer_hardware: str = "cheapest"
    p_user_max: Numbers = None
    p_relay_max: Numbers = None
    relay_power_ratio: Numbers = 1.0
    min_rate: Numbers = 0.0  # in bit/s/Hz
    min_bit_rate: Numbers = 0.0  # the floors that were given in bit/s
    per_user: bool = False  # a study: `phi` is that of one user, not of all three

    @property
    def symmetric_schemes(self) -> list[str]:
        """All that a scenario can solve. The pessimistic NNC differs in its hardware alone."""
        return [*SCHEMES, *([PESSIMISTIC_NNC] if self.hardware else [])]

    def changed(self, values: Mapping[str, Numbers]) -> "Setup":
        """With other values for some keys, such as `psi` or `hardware.adc`."""
        changes: dict[str, Numbers] = {"min_bit_rate": 0.0} if "min_rate" in values else {}
        for key, value in values.items():
            part, _, name = key.partition(".")
            whole = changes.get(part, getattr(self, part))
            changes[part] = replace(whole, **{name: value}) if name else value
        return replace(self, **changes)

    def charged_as(self, scheme: str) -> str:
        """The scheme whose circuits `scheme` pays for."""
        if scheme == "af_best":  # and for each SND decoder that it chooses
            return "af_ian"
        is_bound = SCHEMES[rate_scheme(scheme)].is_bound
        return self.outer_hardware if is_bound and self.outer_hardware != "cheapest" else scheme

    def system(self, scheme: str) -> System:
        link, hardware = self.link, self.hardware
        noise, p_circuit = self.noise, self.p_circuit
        per_snd: Numbers = 0.0
        if noise is None and link and link.temperature is not None:
            noise = link.thermal_noise
        if p_circuit is None and hardware:
            p_circuit = hardware.p_circuit(self.charged_as(scheme))
            per_snd = hardware.p_circuit_per_snd
        phi, psi = (hardware.phi, hardware.psi) if hardware else (3.0, 1.0)
        from_bit_rate = np.divide(self.min_bit_rate, link.bandwidth) if link else 0.0
        return System(
            noise_user=_given(self.noise_user, noise),
            noise_relay=_given(self.noise_relay, noise),
            gain=from_db(_given(self.reference_gain_db, link.gain_db if link else 0.0)),
            bandwidth=link.bandwidth if link else None,
            p_user_max=self.p_user_max,
            p_relay_max=self.p_relay_max,
            relay_power_ratio=self.relay_power_ratio,
            phi=_given(self.phi, phi / 3 if self.per_user else phi),
            psi=_given(self.psi, psi),
            p_circuit=p_circuit,
            p_circuit_per_snd=_given(self.p_circuit_per_snd, per_snd)
            if scheme == "af_best"
            else 0.0,
            min_rate=np.add(self.min_rate, from_bit_rate),
        )


def _given(value: Numbers, otherwise: Numbers) -> Numbers:
    return otherwise if value is None else value
