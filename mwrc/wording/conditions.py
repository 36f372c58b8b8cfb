"""What a result assumes: its system, power limits, floors, sleep and switches."""

from collections.abc import Collection, Mapping

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches
from mwrc.model.system import System
from mwrc.settings.typed import Handicap, Players
from mwrc.wording.numbers import decibels, listed, quantity
from mwrc.wording.schemes import all_named

ONE_SCHEDULE = (
    "One schedule serves all channels, as equally likely states of one link (long_term). "
    "The efficiency is the mean sum rate over the mean power. "
    "Floors and equal rates hold for the means, so traffic may wait out a fade."
)
TWO_MEASURES = (
    "With long_term, the efficiency is the mean sum rate over the mean power. "
    "Without it, it is the mean of the channels' efficiencies."
)
FOR_THESE_CHANNELS = (
    "Where a scheme cannot meet the floors, that is proven for these channels. "
    "Near its limit, other channels can differ."
)


def describe_handicap(handicap: Handicap, schemes: Lineup) -> str:
    if handicap == Handicap.NO_TURNS:
        most = ", and AF-IAN most" if "af_ian" in schemes.names else ""
        return (
            f"The users do not take turns, which can understate any scheme{most}; "
            "time_sharing: true lifts that."
        )
    held_back = [scheme for scheme in schemes if scheme.gains_by_release]
    return (
        "Receivers are held to their rate constraints even when their sender is silent, which can "
        f"understate {all_named(held_back)}; release_idle_receivers: true lifts that."
    )


def caveats_of_waiting(setup: Setup) -> list[str]:
    """Of `long_term`. For a sweep, `setup` holds its corners."""
    if not np.any(setup["channels.shadowing_db"]):
        return []
    return [
        "With long_term, a node can wait for a better shadow too. Nodes that stand still cannot "
        "wait out shadowing, so for them this overstates the efficiency."
    ]


def describe_left_out_schemes(schemes: Lineup) -> list[str]:
    """Of those that a study lists but cannot solve."""
    if not schemes:
        return []
    return [f"Left out: {all_named(schemes)}, as long_term cannot take a written scheme."]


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


def describe_floor(min_rate: Numbers, min_bit_rate: Numbers = 0.0, key: str = "min_rate") -> str:
    if not (np.any(min_rate) or np.any(min_bit_rate)):
        return ""
    floors = [
        quantity(bit_rate, "bit/s") if bit_rate else quantity(rate, "bit/s/Hz")
        for rate, bit_rate in np.broadcast(min_rate, min_bit_rate)
    ]
    who, amount = "Users 1, 2 and 3", listed(floors)
    if len(set(floors)) == 1:
        who, amount = "Every user", floors[0]
    if key == "traffic":
        return f"{who} must send exactly {amount} (traffic). That counts as a floor."
    return f"{who} must get at least {amount} (min_rate)."


def describe_floor_of(setup: Setup) -> str:
    return describe_floor(setup[setup.floor_key], setup.min_bit_rate, setup.floor_key)


def describe_switches(
    switches: Switches, schemes: Lineup, handicap: Handicap | None, has_floor: bool
) -> str:
    """What a reader of any result for unequal users must know."""
    sentences = []
    if switches.equal_rates:
        dead = (
            "a link that is dead on all channels"
            if switches.horizon.lets_traffic_wait
            else "a dead link"
        )
        sentences.append(f"The three users have equal rates, so {dead} gives a GEE of 0.")
    if switches.horizon.lets_traffic_wait:
        sentences.append(ONE_SCHEDULE)
    elif switches.time_sharing:
        sentences.append("The users may take turns (time_sharing).")
    else:
        if switches.release_idle_receivers:
            sentences.append(
                "A receiver whose sender is silent is released: it constrains no rate."
            )
        turns_matter = has_floor or switches.equal_rates
        sentences += _without_time_sharing(schemes, is_a_choice=turns_matter and not handicap)
    if handicap:
        sentences.append(describe_handicap(handicap, schemes))
    return " ".join(sentences)


def _without_time_sharing(schemes: Lineup, is_a_choice: bool) -> list[str]:
    """`is_a_choice`: the study turned it off, where it matters."""
    take_turns = schemes.taking_turns
    sentences = []
    if is_a_choice and len(take_turns) < len(schemes):
        but = f", but in {all_named(take_turns)}" if take_turns else ""
        sentences.append(f"The users do not take turns{but} (time_sharing: false).")
        if "af_ian" in schemes.names:
            sentences.append("That caps a common floor of AF-IAN below 1 bit/s/Hz.")
    bounded = take_turns.with_relay
    if bounded and schemes.has_bound:
        sentences.append(f"To hold for {all_named(bounded)}, the outer bound takes turns.")
    return sentences


def describe_sleep(setup: Setup, varied: Collection[str] = ()) -> str:
    """The parts of a study's power model that the paper's lacks."""
    per_rate = quantity(setup.p_per_decoded_rate, "W")
    sentences = {
        "sleep_share": f"An idle chain consumes {100 * setup.sleep_share:g} % of its power.",
        "p_saved_when_silent": f"A silent user saves {quantity(setup.p_saved_when_silent, 'W')}.",
        "decoder_energy": f"Decoding takes {quantity(setup.decoder_energy, 'J/bit')} more.",
        "p_per_decoded_rate": f"Each decoded bit/s/Hz adds {per_rate}.",
    }
    return " ".join(text for key, text in sentences.items() if key in {*setup.given} - {*varied})


def describe_players(players: Players) -> str:
    users, relay = quantity(players.p_circuit_users, "W"), quantity(players.p_circuit_relay, "W")
    return f"The users count {users} of circuit power and the relay {relay}."


def describe_missing_bound(method: str) -> str:
    return f"The {method} method proves no bound, and can name a wrong winner."
