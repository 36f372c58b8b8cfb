"""Numbers, units and settings in labels and captions."""

from collections.abc import Collection, Iterable, Mapping
from math import log10

import numpy as np

from mwrc.model.arrays import Floats, Numbers
from mwrc.model.system import Setup, System
from mwrc.settings.typed import Fairness
from mwrc.table import Table

_PREFIXES = ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"))


def quantity(value: Numbers, unit: str) -> str:
    """One value, or each user's if they differ."""
    from matplotlib.ticker import EngFormatter

    values = np.ravel(value).tolist()
    values = values[:1] if len(set(values)) == 1 else values
    if unit in ("W", "Hz", "bit/s"):
        return "/".join(EngFormatter(unit).format_data(float(f"{v:.4g}")) for v in values)
    return f"{'/'.join(f'{v:.6g}' for v in values)} {unit}".strip().replace("-", "−")


def decibels(gain: Numbers) -> str:
    return quantity(round(10 * log10(gain), 6), "dB")


def listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def gee_axis(table: Table) -> tuple[Floats, str]:
    """Each row's factor from `gee` to the axis's unit, and the axis's label.

    The unit is a multiple of bit/J if the table has that column, which takes a bandwidth.
    """
    if "gee_bit_per_joule" not in table or np.isnan(table.gee_bit_per_joule).all():
        return np.ones(len(table)), "GEE (bit/Hz/J)"
    highest = np.nanmax(table.gee_bit_per_joule)
    size, prefix = next((p for p in _PREFIXES if highest >= p[0]), (1.0, ""))
    bandwidth = table.gee_bit_per_joule / np.where(table.gee > 0, table.gee, np.inf)
    return bandwidth / size, f"GEE ({prefix}bit/J)"


def describe_systems(systems: Mapping[str, System]) -> str:
    """The schemes of one scenario, which differ in their circuit power at most."""
    system = next(iter(systems.values()))
    user, relay = quantity(system.noise_user, "W"), quantity(system.noise_relay, "W")
    parts = [
        f"noise {user}" if user == relay else f"noise {user} at the users and {relay} at the relay"
    ]
    if system.bandwidth is not None:
        parts += [f"gain {decibels(system.gain)}", f"bandwidth {quantity(system.bandwidth, 'Hz')}"]
    if any(other.p_circuit != system.p_circuit for other in systems.values()):
        parts.append("each scheme with its own circuit power")
    else:
        parts.append(f"circuit power {quantity(system.p_circuit, 'W')}")
    parts.append(f"φ = {system.phi:.4g}, ψ = {system.psi:.4g}")
    return ", ".join([*parts, *describe_limits(system)])


def describe_limits(system: System | Setup) -> list[str]:
    """How the power limits differ from all nodes following the SNR axis."""
    fixed = {"users'": system.p_user_max, "relay's": system.p_relay_max}
    parts = [
        f"the {node} limit fixed at {quantity(limit, 'W')}"
        for node, limit in fixed.items()
        if limit is not None
    ]
    if system.p_relay_max is None and system.p_user_max is not None:
        parts.append("the axis setting the relay's limit alone")
    if system.p_relay_max is None and system.relay_power_ratio != 1:
        parts.append(f"the relay's limit {system.relay_power_ratio:g} times that of the axis")
    return parts


def describe_floor(min_rate: Numbers, min_bit_rate: Numbers = 0.0) -> str:
    if not (np.any(min_rate) or np.any(min_bit_rate)):
        return ""
    floors = [
        quantity(bit_rate, "bit/s") if bit_rate else quantity(rate, "bit/s/Hz")
        for rate, bit_rate in np.broadcast(min_rate, min_bit_rate)
    ]
    if len(set(floors)) == 1:
        return f"Every user must get at least {floors[0]} (min_rate)."
    return f"Users 1, 2 and 3 must get at least {listed(floors)} (min_rate)."


def describe_fairness(fairness: Fairness, schemes: Collection[str], caveat: str) -> str:
    """What a reader of any figure of unequal users must know."""
    sentences = {
        "The three users have equal rates, so a dead link gives a GEE of 0.": fairness.equal_rates,
        "A receiver whose sender is silent is released: it sets no limit.": (
            fairness.release_idle_receivers
        ),
        "Asymmetric AF-IAN has no time sharing, which caps a common floor below 1 bit/s/Hz.": (
            "af_ian" in schemes
        ),
        caveat: bool(caveat),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)
