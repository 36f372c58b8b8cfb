"""Who wins, in sentences and in the cells of a table."""

import numpy as np

from mwrc.contest.verdict import Verdict
from mwrc.contest.winners import competing
from mwrc.table import Table
from mwrc.wording.numbers import counted, number, percent, prefixed, spans, three_digits
from mwrc.wording.schemes import all_named, named

TOO_CLOSE = "too close to call"
NOTHING_MOVED = (
    "The change moves no efficiency at all. "
    "A key can be idle, as cancellation_db is in half duplex."
)
TWO_MEASURES = (
    "With long_term, the GEE is the mean sum rate over the mean power. "
    "Without it, it is the mean of the channels' GEEs."
)
_MOST_SPANS = 8


def state_verdict(verdict: Verdict) -> list[str]:
    """One thing to a sentence, without its capital and its full stop. It needs a leader."""
    best = verdict.best
    first, gee = named(best.scheme[0]), _efficiency(best)
    if best.long_term[0]:
        gee += f" in the long term, over {counted(int(best.channels[0]), 'channel')}"
    elif best.channels[0] > 1:
        gee += f" on average over {counted(int(best.channels[0]), 'channel')}"
    outage = f"an outage of {percent(best.outage[0])}" if best.outage[0] else "no outage"
    if verdict.is_too_close:
        sentences = [f"it is {TOO_CLOSE}", f"{first} leads, with {gee}", *_state_the_rest(verdict)]
        return sentences if best.long_term[0] else [*sentences, f"{first} has {outage}"]
    if not verdict.behind:
        sentences = [f"{first}, which has no rival here, has {gee}"]
    elif verdict.rest_is_proven_to_fail:
        sentences = [f"{first} is the only scheme that works, with {gee}"]
    else:
        count = 1 + len(verdict.behind)
        sentences = [f"{first} is the most efficient of {count} schemes, with {gee}"]
    if verdict.lead is not None:
        sentences.append(f"it leads {named(verdict.behind.scheme[0])} by {_lead(verdict)}")
    return sentences if best.long_term[0] else [*sentences, f"it has {outage}"]


def _state_the_rest(verdict: Verdict) -> list[str]:
    """Of a race that is too close to call."""
    (first, *level), behind = verdict.names, verdict.behind
    sentences = [f"{all_named(level)} cannot be told apart from it"]
    if behind:
        verb = "is" if len(behind) == 1 else "are"
        sentences.append(f"{all_named(behind.scheme)} {verb} clearly behind {named(first)}")
    if behind and behind.gee[0] > verdict.best.gee[-1]:  # which would look like a mistake
        sentences.append(
            f"{named(level[-1])} has a lower GEE than {named(behind.scheme[0])}, but its distance "
            f"from {named(first)} is less certain"
        )
    return sentences


def state_outcome(verdict: Verdict) -> str:
    """In one clause."""
    if verdict.is_too_close:
        first, *level = verdict.names
        return f"it is {TOO_CLOSE} whether {named(first)} beats {all_named(level)}"
    if verdict.best:
        return f"{named(verdict.names[0])} wins"
    if verdict.rest_is_proven_to_fail:
        return "no scheme works"
    return "the solver found no scheme that works"


def state_before(before: Verdict, after: Verdict) -> str:
    """Beside the verdict of a changed study."""
    also = " too" if set(before.names) == set(after.names) and len(before.names) == 1 else ""
    return f"Without the change, {state_outcome(before)}{also}."


def cells(verdict: Verdict) -> list[str]:
    """Under the headings Winner, Efficiency, Lead and Outage."""
    if not verdict.best:
        return ["none" if verdict.rest_is_proven_to_fail else "none found", "", "", ""]
    first, *level = verdict.names
    winner, lead = named(first), ""
    if verdict.is_too_close:
        winner = f"{TOO_CLOSE}: {winner} against {all_named(level)}"
    if verdict.lead is not None:
        lead = f"{_lead(verdict)} over {named(verdict.behind.scheme[0])}"
    outage = "" if verdict.best.long_term[0] else percent(verdict.best.outage[0])
    return [winner, _efficiency(verdict.best), lead, outage]


def along_the_axis(rows: Table) -> str:
    """Where each scheme wins, from rows at several SNRs."""
    if not competing(rows.groups("scheme")).any():
        return "no scheme competes"
    by_snr = rows.groups("snr_db")
    winners = [own.scheme[own.among_best].tolist() for own in by_snr.values()]
    parts = []
    for schemes, where in spans(np.array(list(by_snr)), winners):
        if len(schemes) > 1:
            parts.append(f"{all_named(schemes)} are {TOO_CLOSE} {where}")
        elif schemes:
            parts.append(f"{named(schemes[0])} wins {where}")
        else:
            parts.append(f"no scheme works {where}")
    if len(parts) > _MOST_SPANS:
        skipped = len(parts) - _MOST_SPANS + 1
        parts[_MOST_SPANS - 2 : -1] = [f"the lead changes {skipped:,} more times"]
    return "; ".join(parts)


def _efficiency(rows: Table) -> str:
    """Of the first row."""
    value, unit = _gee_with_unit(rows)
    size, unit = prefixed(value, unit)
    return f"{three_digits(value / size)} {unit}"


def _gee_with_unit(rows: Table) -> tuple[float, str]:
    """In bit/J, unless that is NaN: a scenario without a bandwidth, beside others that have one."""
    if "gee_bit_per_joule" in rows and not np.isnan(rows.gee_bit_per_joule[0]):
        return rows.gee_bit_per_joule[0], "bit/J"
    return rows.gee[0], "bit/Hz/J"


def _lead(verdict: Verdict) -> str:
    """Over several channels it has the interval that decided it, so the two cannot disagree."""
    assert verdict.lead is not None
    second, lead = verdict.behind, 100 * verdict.lead
    share = f"{number(lead, 2 if lead < 10 else 3)} %"
    if second.channels[0] == 1:
        return share
    value, unit = _gee_with_unit(second)
    to_unit = value / second.gee[0]
    behind, half_width = second.behind[0] * to_unit, second.behind_half_width_95[0] * to_unit
    size, unit = prefixed(behind, unit)
    return f"{share} ({three_digits(behind / size)} ± {three_digits(half_width / size)} {unit})"
