"""What is said of a study's traffic, and of its absence."""

import numpy as np

from mwrc.contest.outcomes import sum_rate_of
from mwrc.contest.verdict import Verdict
from mwrc.model.arrays import Floats
from mwrc.model.setup import Setup
from mwrc.table import Table
from mwrc.wording.numbers import counted, measured
from mwrc.wording.schemes import all_named
from mwrc.wording.verdict import MEET_THE_FLOORS, TOO_CLOSE, in_percent


def aim_of(setup: Setup) -> str:
    """What a scheme cannot do in an outage."""
    return "carry the traffic" if setup.has_traffic else MEET_THE_FLOORS


def state_least_power(verdict: Verdict) -> list[str]:
    """As `state_verdict`. With traffic and one schedule, the highest GEE is the least power."""
    first, power = verdict.winners.first.named, describe_power(verdict.best)
    if (channels := int(verdict.best.channels[0])) > 1:
        power += f", in the long term over {counted(channels, 'channel')}"
    if verdict.is_too_close:
        _, *level = verdict.winners
        return [
            f"it is {TOO_CLOSE}",
            f"{first} leads, and consumes {power}",
            f"{all_named(level)} cannot be told apart from it",
        ]
    if not verdict.behind:
        return [f"{first}, which has no rival here, consumes {power}"]
    if verdict.rest_is_proven_to_fail:
        return [f"{first} is the only scheme that carries the traffic", f"it consumes {power}"]
    sentences = [f"{first} consumes the least of {1 + len(verdict.behind)} schemes: {power}"]
    if verdict.lead is not None:
        sentences.append(f"{verdict.losers.first.named} consumes {in_percent(verdict.lead)} more")
    return sentences


def describe_power(rows: Table) -> str:
    """Of the first row of a study's means, over the channels that it serves."""
    power = f"{measured(rows.p_drawn_served[0], 'W')} in all"
    if "gee_bit_per_joule" not in rows:
        return power
    return f"{power}, or {measured(energy_per_bit(rows)[0], 'J/bit')}"


def energy_per_bit(rows: Table) -> Floats:
    """In J, over the channels that each row serves. It needs a bandwidth."""
    bandwidth = rows.gee_bit_per_joule / np.where(rows.gee > 0, rows.gee, np.nan)
    return rows.p_drawn_served / (sum_rate_of(rows) * bandwidth)


def caveats_of_traffic(setup: Setup) -> list[str]:
    """For a sweep, `setup` holds its corners."""
    if not setup.has_traffic:
        return ["The users always have more data to send."]
    sentences = ["Waking up costs nothing.", "A bit may wait for any length of time."]
    if not setup.sleeps:
        sentences.append(
            "No node saves power while it is idle. sleep_share with hardware lets them sleep."
        )
    return sentences
