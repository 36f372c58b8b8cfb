"""What a study says of its radios, and what it leaves ideal."""

from collections.abc import Collection

import numpy as np

from mwrc.formulas.unrolling import unroll
from mwrc.model.catalog import region_of
from mwrc.model.hardware import Chip
from mwrc.model.parameters import IMPAIRMENTS, PARAMETERS, relay_key
from mwrc.model.quantities import BITS
from mwrc.model.radios import impairments, is_impaired
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.wording.numbers import listed, percent, quantity
from mwrc.wording.schemes import all_named

CHAINS_NEVER_SLEEP = (
    "In half duplex, the chains here stay awake in the phase that does not need them. "
    "That understates half duplex; sleep_share with hardware lifts it."
)
_ROLLOFFS = {
    "hardware.pa_rolloff": "an amplifier's",
    "relay.hardware.pa_rolloff": "the relay's amplifier's",
}
FREE_RELAY = "It leaves out the relay's amplifier (psi: 0)."


def describe_radios(setup: Setup, schemes: Lineup, varied: Collection[str] = ()) -> list[str]:
    """How the radios differ from the paper's, but for the `varied` keys."""
    sentences, fixed = [], setup.given.keys() - set(varied)
    is_half_duplex = "duplex" in fixed and setup.is_half_duplex
    if is_half_duplex:
        sentences.append("The users and the relay send in turn (half duplex).")
    for key, impairment in IMPAIRMENTS.items():
        if is_half_duplex and not impairment.in_half_duplex:
            continue
        at_users = "Each user" if relay_key(key) in setup.given else "Each node"
        for node, own in ((at_users, key), ("The relay", relay_key(key))):
            # A code without a gap is no news, but an ideal part beside a real one is.
            if own in fixed and (impairment.disturbs or is_impaired(setup, own)):
                sentences.append(impairment.stated.format(node=node, value=_value(own, setup[own])))
    for key, whose in _ROLLOFFS.items():
        if key in fixed and (setup[key] or setup.rolls_off):
            sentences.append(
                f"Below its limit, {whose} efficiency falls as (P/limit)^{setup[key]:g} ({key})."
            )
    if "relay.on_mains" in fixed and setup["relay.on_mains"]:
        sentences.append("The relay is on mains, so none of its power is counted.")
    if impairments(setup) and schemes.has_bound:
        sentences.append("The outer bound keeps ideal radios.")
    return sentences


def _value(key: str, value: float) -> str:
    parameter = PARAMETERS[key]
    if parameter.in_percent:
        return percent(value)
    if parameter.quantity is BITS:
        return f"{value:g}-bit"
    return quantity(value, parameter.quantity.unit)


def caveats_of_radios(setup: Setup, schemes: Lineup) -> list[str]:
    """Where the model favours some schemes. For a sweep, `setup` holds its corners."""
    sentences = []
    joint = [scheme for scheme in schemes.rivals if _decodes_jointly(scheme)]
    if np.any(setup.snr_gap_db) and joint:
        sentences.append(
            "Messages that are decoded together get the SNR gap of a single one. Real codes may "
            f"lose more there, so this favours {all_named(joint)}."
        )
    amplifying = schemes.rivals.with_relay.where(lambda scheme: not scheme.relay_is_digital)
    if amplifying and setup.hardware and isinstance(setup.relay_hardware, Chip):
        sentences.append(
            f"With {all_named(amplifying)}, the relay only amplifies, but pays for whole chains."
        )
    has_two_hops = bool(schemes.with_relay)
    if np.any(setup.duplex) and has_two_hops and not setup.sleeps_in_phases:
        sentences.append(CHAINS_NEVER_SLEEP)
    return sentences


def _decodes_jointly(scheme: Scheme) -> bool:
    """Whether some node may decode several messages at once."""
    if scheme.formulas:
        phases = unroll(scheme.formulas).phases
        return any(len(limit.flows) > 1 for phase in phases for limit in phase.limits)
    modes = region_of(scheme).modes
    return any(len(each.users) > 1 for mode in modes for each in mode.constraints)


def describe_duplex(setup: Setup) -> str:
    """Above the table of the nodes."""
    if setup.is_half_duplex:
        return "The users send first, and then the relay, so no node hears itself."
    return (
        "Every node sends and receives at once. The last column says how much of its own signal "
        "it must cancel at that limit, for the rest to lie 10 dB under its noise."
    )


def state_assumptions(setup: Setup) -> str:
    """All that this study leaves ideal, and no more."""
    assumed = []
    for key, impairment in IMPAIRMENTS.items():
        has_effect = impairment.in_half_duplex or not setup.is_half_duplex
        if has_effect and not is_impaired(setup, key):
            where = " at the users" if is_impaired(setup, relay_key(key)) else ""
            assumed.append(impairment.ideal + where)
    assumed += [
        "known channels",
        *([] if setup.rolls_off else ["amplifiers of constant efficiency"]),
        "switching that costs nothing",
        "no direct links beside the relay" if setup.has_positions else "no direct links",
    ]
    return f"The model assumes {listed(assumed)}."


def describe_left_out(setup: Setup) -> list[str]:
    """What a study's power budget does not show, though a radio would consume it."""
    sentences = []
    if setup["relay.on_mains"]:
        sentences.append("It leaves out all that the relay consumes, as that is on mains.")
    elif setup.psi == 0:
        sentences.append(FREE_RELAY)
    if setup.has_components and not setup.is_half_duplex and not setup["hardware.canceller"]:
        whose = "the users'" if setup["relay.hardware.canceller"] else "the"
        sentences.append(f"It leaves out {whose} cancellers of full duplex (hardware.canceller).")
    return sentences
