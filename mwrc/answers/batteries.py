"""Whose battery runs out first, and with which scheme that happens last."""

import numpy as np

from mwrc.answers.facts import Result
from mwrc.contest.outcomes import LIFETIMES, sum_rate_of
from mwrc.contest.verdict import in_the_contest
from mwrc.model.arrays import Floats
from mwrc.table import Table
from mwrc.wording.numbers import listed, measured, number

_OWNERS = ("user 1", "user 2", "user 3", "the relay")
_AT_ONCE, _CLEARLY_LONGER = 1.01, 1.1  # factors between two lifetimes
_FEWER_BITS = 0.01  # as a share


def first_lifetime(rows: Table) -> Floats:
    """By row of a study's means: until the first battery runs out, or NaN."""
    return np.fmin.reduce([rows[name] for name in LIFETIMES])


def state_batteries(result: Result) -> list[str]:
    """Of the leader."""
    best = result.verdict.best.take(slice(1))
    if not (best and LIFETIMES[0] in best and np.isfinite(shortest := first_lifetime(best)[0])):
        return []
    first = [
        owner
        for owner, name in zip(_OWNERS, LIFETIMES, strict=True)
        if best[name][0] <= _AT_ONCE * shortest
    ]
    batteries = "battery of {} runs" if len(first) == 1 else "batteries of {} run"
    sentences = [
        f"With {result.verdict.winners.first.named}, the {batteries.format(listed(first))} out "
        f"first, after {measured(shortest, 's')}."
    ]
    # A scheme that fails on the costly channels would only seem to last longer.
    rivals = in_the_contest(result.top, result.schemes)
    rivals = rivals.take(rivals.served >= best.served[0])
    lifetimes = np.nan_to_num(first_lifetime(rivals))
    if lifetimes.max() > _CLEARLY_LONGER * shortest:
        longest = rivals.take(np.array([lifetimes.argmax()]))
        other = result.schemes[longest.scheme[0]]
        sentences.append(
            f"With {other.named}, the first battery lasts longer: {measured(lifetimes.max(), 's')}."
        )
        fewer = 1 - sum_rate_of(longest)[0] / sum_rate_of(best)[0]
        if fewer > _FEWER_BITS:
            sentences.append(f"It then carries {number(100 * fewer, 2)} % fewer bits per second.")
    return sentences


def caveats_of_batteries(result: Result) -> list[str]:
    setup = result.study.setup
    if not (any(setup.batteries) and result.verdict.best):
        return []
    sentences = [
        "Each schedule is the most efficient for all nodes together. Another may let the first "
        "battery last longer.",
        "A battery feeds only the radio, and loses no charge by itself.",
    ]
    if result.has_outage:
        sentences.append("A battery's life is that at the mean power. Weak channels shorten it.")
    if setup["battery"] is None:
        sentences.append("The users have no battery here, so only the relay's life is known.")
    needs_one = result.schemes.rivals.with_relay and not setup["relay.on_mains"]
    if needs_one and setup["relay.battery"] is None:
        sentences.append("The relay has no relay.battery, so only the users' lives are known.")
    return sentences
