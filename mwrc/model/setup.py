"""The numbers that a user gave, by their keys, and typed views of them."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import permutations

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.hardware import (
    Chip,
    Hardware,
    Link,
    free_space_gain_db,
)
from mwrc.model.network import Network
from mwrc.model.parameters import (
    CHAINS,
    FLOOR_KEYS,
    OF_ONE_SCHEME,
    OF_ONE_USER,
    PARAMETERS,
    PARTS_OF_CHAINS,
    chip_replaces_parts,
    relay_key,
)
from mwrc.model.schemes import Scheme

_CONVERTERS = ("adc", "dac")
NEED_NO_HARDWARE = {"adc_bits", "dac_bits", "pa_rolloff", "supply"}  # they give no part's power


@dataclass(frozen=True)
class Setup:
    """The numbers that were given for a scenario or a study, by their keys in `PARAMETERS`.

    `setup.psi` and `setup["hardware.adc"]` are the given value, or else the default. The floors
    are under `min_rate` or under `traffic`. One in bit/s is under `min_bit_rate` in both cases, as
    a sweep may vary the bandwidth.
    """

    given: Mapping[str, Numbers]
    outer_hardware: Scheme | None = None  # whose circuits the bound pays for, if not its own
    per_user: bool = False  # a study: `phi` is that of one user, not of all three

    def __getitem__(self, key: str) -> Numbers:
        if key.startswith(OF_ONE_SCHEME):
            return self.given["p_circuit"][key.removeprefix(OF_ONE_SCHEME)]
        return self.given.get(key, PARAMETERS[key].default if key in PARAMETERS else None)

    def as_solved(self, key: str) -> Numbers:
        """The same as `setup[key]`, but a floor is in bit/s/Hz however it was given."""
        return self.floor if key in FLOOR_KEYS else self[key]

    def at_relay(self, key: str) -> Numbers:
        """The relay's own value, or else that of all nodes."""
        return self.given.get(relay_key(key), self[key])

    def __getattr__(self, key: str) -> Numbers:
        if key not in PARAMETERS:
            raise AttributeError(f"there is no parameter {key!r}")
        return self[key]

    def changed(self, values: Mapping[str, Numbers]) -> "Setup":
        """With other values for some keys. None removes a key.

        One user's value, such as `phi.1`, comes last. The other two keep what they have by then.
        """
        of_all = {key: value for key, value in values.items() if key not in OF_ONE_USER}
        has_new_floor = any(of_all.get(key) is not None for key in FLOOR_KEYS)
        old_floor = dict.fromkeys([*FLOOR_KEYS, "min_bit_rate"] if has_new_floor else [])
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
        derived = {"noise_user": self.noise_at("user"), "phi": self.amplifier_inefficiency}
        changes: dict[str, Numbers] = {key: np.where(is_user, value, derived.get(key, self[key]))}
        if key in FLOOR_KEYS:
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
        return bool(self.part("hardware").keys() - NEED_NO_HARDWARE)

    @cached_property
    def relay_hardware(self) -> Hardware:
        """It needs `hardware`."""
        keys, own = self.part("hardware"), self.part("relay.hardware")
        for converter in own.keys() & _CONVERTERS:  # its own power replaces the users' energy
            keys.pop(f"{converter}_energy", None)
        if chip_replaces_parts(own.keys(), keys.keys()):
            keys.pop("decoder", None)
        for its_way, other_way in permutations((CHAINS, PARTS_OF_CHAINS)):
            if own.keys() & its_way:
                keys = {key: value for key, value in keys.items() if key not in other_way}
        return self._hardware(keys | own)

    def _hardware(self, keys: dict[str, Numbers]) -> Hardware:
        # The first may be left out beside `phi` and `psi`, and the second beside whole chains.
        values = {"pa_efficiency": 1.0, "decoder": 0.0} | keys
        for converter in _CONVERTERS:
            if (energy := keys.get(f"{converter}_energy")) is not None:
                steps = np.float_power(2.0, keys[f"{converter}_bits"])
                values[converter] = energy * steps * self.bandwidth
        kind = Chip if keys.keys() & CHAINS else Hardware
        return kind(**{f.name: values[f.name] for f in fields(kind) if f.name in values})

    @property
    def bandwidth(self) -> Numbers:
        return self.link.bandwidth if self.link else None

    @property
    def gain(self) -> Floats:
        """The gain that defines the SNR."""
        return from_db(self.given.get("reference_gain_db", self.link.gain_db if self.link else 0))

    @property
    def has_positions(self) -> bool:
        return "channels.positions" in self.given

    @property
    def min_bit_rate(self) -> Numbers:
        return self.given.get("min_bit_rate", 0.0)

    @property
    def has_traffic(self) -> bool:
        return "traffic" in self.given

    @property
    def floor_key(self) -> str:
        return "traffic" if self.has_traffic else "min_rate"

    @property
    def floor(self) -> Floats:
        """Each user's least rate in bit/s/Hz, however it was given."""
        from_bit_rate = np.divide(self.min_bit_rate, self.bandwidth) if self.link else 0.0
        return np.add(self[self.floor_key], from_bit_rate)

    @property
    def has_floor(self) -> bool:
        return bool(np.any(self[self.floor_key]) or np.any(self.min_bit_rate))

    @property
    def rolls_off(self) -> bool:
        key = "hardware.pa_rolloff"
        return bool(np.any(self[key]) or np.any(self.at_relay(key)))

    @property
    def batteries(self) -> list[float | None]:
        """In J: the three users', and the relay's."""
        return [*(self["battery"] or [None] * 3), self["relay.battery"]]

    def for_solver(self) -> "Setup":
        """Without what changes no optimum, so that an edit of that solves nothing again."""
        given = self.given.keys() & PARAMETERS.keys()
        return self.changed({key: None for key in given if not PARAMETERS[key].reaches_solver})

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

    @property
    def has_components(self) -> bool:
        """Whether all circuit power follows from `hardware`."""
        return bool(self.hardware) and not {"p_circuit", "p_saved_when_silent"} & {*self.given}

    def noise_at(self, node: str) -> Numbers:
        """The noise power at a `user` or the `relay`, or None if nothing gives it."""
        link = self.link
        if link and node == "relay" and "relay.noise_figure_db" in self.given:
            link = replace(link, noise_figure_db=self["relay.noise_figure_db"])
        thermal = link.thermal_noise if link and link.temperature is not None else None
        return self.given.get(f"noise_{node}", self.given.get("noise", thermal))

    @property
    def amplifier_inefficiency(self) -> Numbers:
        """`phi`, however it was given."""
        of_all_users = self.hardware.phi if self.hardware else Network.phi
        return self.given.get("phi", of_all_users / 3 if self.per_user else of_all_users)
