"""Who wins, in sentences and in the cells of a table."""

import numpy as np

from mwrc.contest.verdict import Verdict, has_too_few_channels
from mwrc.model.horizons import horizon_of
from mwrc.model.schemes import Lineup
from mwrc.table import Table
from mwrc.wording.numbers import counted, measured, number, percent, prefixed, spans, three_digits
from mwrc.wording.schemes import all_named

TOO_CLOSE = "too close to call"
MEET_THE_FLOORS = "meet the floors"
CELL_TITLES = ["Winner", "Efficiency", "Lead", "Outage"]
_MOST_SPANS = 8


def state_verdict(verdict: Verdict, aim: str = MEET_THE_FLOORS) -> list[str]:
    """One thing to a sentence, without its capital and its full stop. It needs a leader."""
    best = verdict.best
    first, gee = verdict.winners.first.named, _efficiency(best)
    if horizon_of(best).lets_traffic_wait:
        gee += f" in the long term, over {counted(int(best.channels[0]), 'channel')}"
    elif best.channels[0] > 1:
        gee += f" on average over {counted(int(best.channels[0]), 'channel')}"
    if verdict.is_too_close:
        sentences = [f"it is {TOO_CLOSE}", f"{first} leads, with {gee}", *_state_the_rest(verdict)]
        return [*sentences, *_state_outage(best, first, aim)]
    if not verdict.behind:
        sentences = [f"{first}, which has no rival here, has {gee}"]
    elif verdict.rest_is_proven_to_fail:
        sentences = [f"{first} is the only scheme that works, with {gee}"]
    else:
        count = 1 + len(verdict.behind)
        sentences = [f"{first} is the most efficient of {count} schemes, with {gee}"]
    if verdict.lead is not None:
        lead = _lead(verdict, "{share}, or {difference} with 95 % confidence")
        sentences.append(f"it leads {verdict.losers.first.named} by {lead}")
    return [*sentences, *_state_outage(best, "it", aim)]


def _state_outage(best: Table, who: str, aim: str) -> list[str]:
    if not best.outage[0]:
        return []
    return [f"{who} cannot {aim} on {percent(best.outage[0])} of the channels"]


def _state_the_rest(verdict: Verdict) -> list[str]:
    """Of a race that is too close to call."""
    (first, *level), behind = verdict.winners, verdict.behind
    sentences = [f"{all_named(level)} cannot be told apart from it"]
    if behind:
        verb = "is" if len(behind) == 1 else "are"
        sentences.append(f"{all_named(verdict.losers)} {verb} clearly behind {first.named}")
    if behind and behind.gee[0] > verdict.best.gee[-1]:  # which would look like a mistake
        sentences.append(
            f"{level[-1].named} has a lower efficiency than {verdict.losers.first.named}, but its "
            f"distance from {first.named} is less certain"
        )
    return sentences


def state_outcome(verdict: Verdict) -> str:
    """In one clause."""
    if verdict.is_too_close:
        first, *level = verdict.winners
        return f"it is {TOO_CLOSE} whether {first.named} beats {all_named(level)}"
    if verdict.best:
        return f"{verdict.winners.first.named} wins"
    if verdict.rest_is_proven_to_fail:
        return "no scheme works"
    return "the solver found no scheme that works"


def cells(verdict: Verdict) -> list[str]:
    """Under `CELL_TITLES`."""
    if not verdict.best:
        return ["none" if verdict.rest_is_proven_to_fail else "none found", "", "", ""]
    first, *level = verdict.winners
    winner, lead = first.named, ""
    if verdict.is_too_close:
        winner = f"{TOO_CLOSE}: {winner} against {all_named(level)}"
    if verdict.lead is not None:
        lead = f"{_lead(verdict, '{share} ({difference})')} over {verdict.losers.first.named}"
    has_outages = horizon_of(verdict.best).has_outage(verdict.best.channels[0])
    outage = percent(verdict.best.outage[0]) if has_outages else ""
    return [winner, _efficiency(verdict.best), lead, outage]


def along_the_axis(rows: Table, schemes: Lineup) -> str:
    """Where each scheme wins, from rows at several SNRs."""
    if not schemes.rivals:
        return "no scheme competes"
    by_snr = rows.groups("snr_db")
    verdicts = [Verdict.of(own, schemes) for own in by_snr.values()]
    outcomes = [_state_winners(verdict) for verdict in verdicts]
    parts = [f"{outcome} {where}" for outcome, where in spans(np.array(list(by_snr)), outcomes)]
    if len(parts) > _MOST_SPANS:
        skipped = len(parts) - _MOST_SPANS + 1
        parts[_MOST_SPANS - 2 : -1] = [f"the lead changes {skipped:,} more times"]
    return "; ".join(parts)


def _state_winners(verdict: Verdict) -> str:
    """Unlike `state_outcome`, it is the same whichever of them leads."""
    if verdict.is_too_close:
        in_order = [scheme for scheme in verdict.schemes if scheme in verdict.winners]
        return f"{all_named(in_order)} are {TOO_CLOSE}"
    return state_outcome(verdict)


def _efficiency(rows: Table) -> str:
    """Of the first row."""
    return measured(*_gee_with_unit(rows))


def _gee_with_unit(rows: Table) -> tuple[float, str]:
    """In bit/J, unless that is NaN: a scenario without a bandwidth, beside others that have one."""
    if "gee_bit_per_joule" in rows and not np.isnan(rows.gee_bit_per_joule[0]):
        return rows.gee_bit_per_joule[0], "bit/J"
    return rows.gee[0], "bit/Hz/J"


def in_percent(lead: float) -> str:
    return f"{number(100 * lead, 2 if lead < 0.1 else 3)} %"


def _lead(verdict: Verdict, with_interval: str) -> str:
    """Over several channels it has the interval that decided it, unless they are too few."""
    assert verdict.lead is not None
    second, share = verdict.behind, in_percent(verdict.lead)
    if second.channels[0] == 1 or has_too_few_channels(verdict.best)[0]:
        return share
    value, unit = _gee_with_unit(second)
    to_unit = value / second.gee[0]
    behind, half_width = second.behind[0] * to_unit, second.behind_half_width_95[0] * to_unit
    size, unit = prefixed(behind, unit)
    difference = f"{three_digits(behind / size)} ± {three_digits(half_width / size)} {unit}"
    return with_interval.format(share=share, difference=difference)
