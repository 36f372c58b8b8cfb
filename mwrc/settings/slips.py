"""Values that are legal, so that the run goes on, but almost surely not what was meant."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mwrc.channels.gains import PATH_LOSS_ABOVE_DB
from mwrc.model.grids import grid_values
from mwrc.settings.floors import Floor
from mwrc.settings.listing import as_text

_PATH_LOSS = "looks like a path loss. We take it as a gain: give a loss of 80 dB as -80."
_PREFIX = "A bare number is in W, MW is megawatts, and mW is milliwatts."
# By the last part of a key: the range outside which a value other than 0 is a slip, and why.
_USUAL = {
    "gain_db reference_gain_db uplink_gain_db downlink_gain_db": (
        -np.inf,
        PATH_LOSS_ABOVE_DB,
        _PATH_LOSS,
    ),
    "uplink_gain downlink_gain": (0, 1e4, "looks like a path loss. Give its inverse, the gain."),
    "mixer lo_driver lna": (1e-9, 10, f"is far from any such component. {_PREFIX}"),
    "adc dac decoder p_circuit_per_snd": (1e-9, 100, f"is far from any such component. {_PREFIX}"),
    "p_circuit p_circuit_users p_circuit_relay": (0, 1e5, f"is a power station's. {_PREFIX}"),
    "p_user_max p_relay_max": (0, 1e6, f"is a power station's. {_PREFIX}"),
    "noise noise_user noise_relay": (0, 1e3, "is no receiver's noise. Did a dBm lose its minus?"),
    "bandwidth": (1e3, 1e13, "is no radio's. A bare number is in Hz: write 25 GHz."),
    "bit_rate": (1e3, 1e15, "is no decoder's. A bare number is in bit/s: write 50 Gbit/s."),
    "temperature": (60, 1e5, "is an unusual one. A bare number is in K: write 25 °C."),
    "noise_figure_db": (0, 40, "is no receiver's. Give it in dB, such as 7."),
    "pa_efficiency": (1e-3, 1, "is no amplifier's. Write 6.2 % or 0.062."),
    "phi psi": (1, np.inf, "looks like an efficiency. Give its inverse: 4 for 25 %."),
    "min_rate": (
        0,
        100,
        "is out of any link's reach. A bare number is in bit/s/Hz: write 2 Gbit/s.",
    ),
}
_BY_NAME = {name: usual for names, usual in _USUAL.items() for name in names.split()}


def likely_slips(entries: Iterable[tuple[str, Any, str]]) -> Iterator[str]:
    for key, value, unit in entries:
        name = key.rpartition(".")[2]
        if name in _BY_NAME:
            low, high, why = _BY_NAME[name]
            numbers = np.ravel(_numbers(value))
            typical = np.median(numbers[numbers != 0]) if numbers.any() else 0
            is_normalised = name == "bandwidth" and typical == 1
            if typical and not (low <= typical <= high or is_normalised):
                yield f"{key} = {as_text(value)} {unit}".strip() + f" {why}"


def _numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return grid_values(value, [value["num"] // 2])  # type: ignore[arg-type]
    items = value if isinstance(value, list) else [value]
    return max(floor.min_rate for floor in items) if isinstance(items[0], Floor) else items
