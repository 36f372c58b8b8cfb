"""Numbers, units and settings in labels and captions."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby
from math import floor, inf, log10

import numpy as np

from mwrc.model.arrays import Floats, Numbers
from mwrc.model.system import Setup, System
from mwrc.plots.style import LABELS
from mwrc.settings.typed import Fairness
from mwrc.table import Table

EMPTY = "There is nothing to see here."  # such a figure stays off the page
_PREFIXES = dict(zip(range(-8, 9), [*"yzafpnµm", "", *"kMGTPEZY"], strict=True))
_WITH_PREFIX = ("W", "Hz", "bit/s", "bit/J", "J/bit")


def prefixed(value: float, unit: str) -> tuple[float, str]:
    """The size and the name of the multiple of `unit` in which `value` lies from 1 to 999."""
    is_scaled = unit in _WITH_PREFIX and 0 < abs(value) < inf
    thousands = min(max(floor(log10(abs(float(f"{value:.4g}"))) / 3), -8), 8) if is_scaled else 0
    return 1000.0**thousands, _PREFIXES[thousands] + unit


def quantity(value: Numbers, unit: str) -> str:
    """One value, or each user's if they differ."""
    values = np.ravel(value).tolist()
    values = values[:1] if len(set(values)) == 1 else values
    if unit in _WITH_PREFIX:
        shown = ((v, *prefixed(v, unit)) for v in values)
        return "/".join(f"{number(v / size, 4)} {name}" for v, size, name in shown)
    return f"{'/'.join(number(v, 6) for v in values)} {unit}".strip()


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, without an exponent where it is at most 999,999."""
    return f"{float(f'{value:.{digits}g}'):g}".replace("-", "−")


def three_digits(value: float) -> str:
    """A result, whose last zeros count: 37.0, and not 37."""
    return f"{value:#.3g}".removesuffix(".") if 0 < float(f"{value:.3g}") < 1000 else number(value)


def named(scheme: str) -> str:
    """A scheme in a sentence, where the comma of its label would start a list."""
    return re.sub(r", (.*)", r" (\1)", LABELS[scheme])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def spans(snr_db: Floats, outcomes: Sequence[str]) -> list[tuple[str, str]]:
    """Each run of equal outcomes along an ascending axis, and where it lies, in words."""
    runs = groupby(zip(outcomes, snr_db.tolist(), strict=True), key=lambda pair: pair[0])
    ends = [(outcome, [number(snr, 4) for _, snr in run]) for outcome, run in runs]
    return [(o, f"from {x[0]} to {x[-1]} dB" if x[1:] else f"at {x[0]} dB") for o, x in ends]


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
    size, unit = prefixed(max(np.nanmax(table.gee_bit_per_joule), 1), "bit/J")
    bandwidth = table.gee_bit_per_joule / np.where(table.gee > 0, table.gee, np.inf)
    return bandwidth / size, f"GEE ({unit})"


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
        f"the {node} limit fixed at {quantity(limit, 'W')}{_also_in_dbm(limit)}"
        for node, limit in fixed.items()
        if limit is not None
    ]
    if system.p_relay_max is None and system.p_user_max is not None:
        parts.append("the axis setting the relay's limit alone")
    if system.p_relay_max is None and system.relay_power_ratio != 1:
        parts.append(f"the relay's limit {system.relay_power_ratio:g} times that of the axis")
    return parts


def _also_in_dbm(power: Numbers) -> str:
    return f" ({quantity(np.round(10 * np.log10(power) + 30, 1), 'dBm')})" if np.all(power) else ""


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


def describe_fairness(
    fairness: Fairness, schemes: Collection[str], caveat: str, has_floor: bool
) -> str:
    """What a reader of any result for unequal users must know."""
    turns_matter = has_floor or fairness.equal_rates
    without_turns = turns_matter and not (fairness.time_sharing or caveat or {*schemes} == {"tdma"})
    but = ", but in TDMA" * ("tdma" in schemes)
    sentences = {
        "The three users have equal rates, so a dead link gives a GEE of 0.": fairness.equal_rates,
        "The users may take turns (time_sharing).": fairness.time_sharing,
        "A receiver whose sender is silent is released: it sets no limit.": (
            fairness.release_idle_receivers and not fairness.time_sharing
        ),
        f"The users do not take turns{but} (time_sharing: false).": without_turns,
        "That caps a common floor of AF-IAN below 1 bit/s/Hz.": without_turns
        and "af_ian" in schemes,
        caveat: bool(caveat),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def describe_sleep(setup: Setup, varied: Collection[str] = ()) -> str:
    """The parts of a study's power model that the paper's lacks."""
    per_rate = quantity(setup.p_per_decoded_rate, "W")
    sentences = {
        "sleep_share": f"An idle chain draws {100 * setup.sleep_share:g} % of its power.",
        "p_saved_when_silent": f"A silent user saves {quantity(setup.p_saved_when_silent, 'W')}.",
        "decoder_energy": f"Decoding takes {quantity(setup.decoder_energy, 'J/bit')} more.",
        "p_per_decoded_rate": f"Each decoded bit/s/Hz adds {per_rate}.",
    }
    return " ".join(text for key, text in sentences.items() if key in {*setup.given} - {*varied})
