"""What the captions of a sweep say of its conditions and of its winners."""

from mwrc.settings.typed import Handicap, Switches, Variation
from mwrc.wording.conditions import describe_floor, describe_sleep, describe_switches
from mwrc.wording.numbers import counted, quantity
from mwrc.wording.radios import caveats_of_radios, describe_radios


def describe_fixed(variation: Variation, handicap: Handicap | None, channels: int) -> list[str]:
    """What is the same at all points."""
    setup, vary = variation.setup, variation.vary
    limits = {"p_user_max": setup.p_user_max, "p_relay_max": setup.p_relay_max}
    fixed = {key: limit for key, limit in limits.items() if limit is not None and key not in vary}
    sentences = [f"{key} is {quantity(limit, 'W')}." for key, limit in fixed.items()]
    if variation.snr_db is not None and not limits.keys() <= {*fixed, *vary}:
        sentences.append(
            f"The SNR limit is {quantity(variation.snr_db, 'dB')}, so a power limit that is not "
            "set follows the noise and the gain."
        )
    if setup.hardware and "p_circuit" in setup.given:
        sentences.append("All schemes have the same circuit power, and not that of their hardware.")
    if "min_rate" in vary:
        sentences.append("min_rate is every user's guaranteed rate.")
    else:
        sentences.append(describe_floor(setup.min_rate, setup.min_bit_rate))
    if variation.switches:
        sentences += _of_a_study(variation, variation.switches, handicap, channels)
    return sentences


def _of_a_study(
    variation: Variation, switches: Switches, handicap: Handicap | None, channels: int
) -> list[str]:
    sentences = [f"Each point is solved on {counted(channels, 'channel')}."]
    has_floor = "min_rate" in variation.vary or variation.setup.has_floor
    if has_floor:
        sentences.append(
            "A channel in outage counts as a GEE of 0, so a scheme is infeasible only where all "
            "channels are."
        )
    elif not switches.equal_rates:
        sentences.append("No min_rate is set, so an optimum may switch users off.")
    if variation.solver.method != "global":
        sentences.append(
            f"These are the points of the {variation.solver.method} method, which can stop far "
            "below the optimum, and so name another winner than the global method."
        )
    sentences += describe_radios(variation.setup, variation.schemes, variation.vary)
    sentences += caveats_of_radios(variation.at_corners())
    sentences.append(describe_sleep(variation.setup, variation.vary))
    sentences.append(describe_switches(switches, variation.schemes, handicap, has_floor))
    return sentences


def describe_close_races(close: int, points: int, channels: int) -> str:
    if close == 0:
        return ""
    error = "the solver's error"
    if channels > 1:
        error += " and the 95 % interval over the channels"
    return (
        f"It is too close to call at {close:,} of the {counted(points, 'point')}. "
        f"There the lead over some scheme lies within {error}."
    )


def describe_other_winners(differing: int, points: int) -> str:
    if differing == 0:
        return ""
    return (
        "The mean GEE and the overall GEE, which is all bits over all energy, name clearly "
        f"different winners at {differing:,} of the {counted(points, 'point')}. "
        "An outage draws only the circuit power, so the overall GEE can favour a scheme that fails "
        "on the costly channels."
    )
