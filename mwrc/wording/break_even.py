"""What an answer and its figure say of break-even values."""

import numpy as np

from mwrc.contest.crossings import WIDEST_DB, WIDEST_FACTOR, Crossing, crossings
from mwrc.contest.verdict import Verdict
from mwrc.contest.winners import NO_WINNER
from mwrc.model.parameters import PARAMETERS, shared_key
from mwrc.model.quantities import Choice
from mwrc.model.system import Setup
from mwrc.table import Table
from mwrc.wording.numbers import number, quantity, rate, sentence
from mwrc.wording.schemes import all_named, named
from mwrc.wording.study import Sample, describe_sample

_MOST_NAMED = 3
RANGE = f"a factor of {WIDEST_FACTOR}, or {WIDEST_DB} dB"


def state_break_even(break_even: Table, verdict: Verdict, setup: Setup) -> list[str]:
    """The closest few, unless the search was about another winner than the study's."""
    if not break_even or not _is_about(break_even, verdict):
        return []
    return [_state_crossing(one, setup) for one in crossings(break_even)[:_MOST_NAMED]]


def state_duplex(duplex: Table, break_even: Table, verdict: Verdict, setup: Setup) -> list[str]:
    needed, half = duplex.cancellation_db[0], duplex.winner_half[0]
    if not (half and break_even) or not _is_about(break_even, verdict):
        return []
    if np.isnan(needed):
        beaten = "Even with perfect cancellation, full duplex does not beat half duplex."
        return [] if half == NO_WINNER else [beaten]
    if needed == 0:
        return ["Full duplex beats half duplex even without cancellation."]
    aim = "work, which half duplex does not" if half == NO_WINNER else "beat half duplex"
    words = f"Full duplex needs {quantity(needed, 'dB')} of cancellation to {aim}"
    if setup.has_components and not setup["hardware.canceller"]:
        words += ", with cancellers that draw nothing"
    return [f"{words}."]


def describe_search(break_even: Table, duplex: Table, verdict: Verdict, sample: Sample) -> str:
    """Below the closest break-even values."""
    if not break_even or not (verdict.best or crossings(break_even)):
        return ""
    where = describe_channels(break_even, sample)
    if not _is_about(break_even, verdict):
        return (
            f"No break-even values are named, as their search had {where}. "
            f"There {state_start(break_even)}, unlike on all."
        )
    sentences = [f"The break-even values come from a search on {where}."]
    sentences.append("It works to 1 % or 0.1 dB, and varies no key under channels.")
    if break_even.channels[0] < sample.out_of:
        sentences.append("On all channels, they can differ.")
    if verdict.is_too_close and sample.out_of > 1:
        sentences.append(f"They start from where {state_start(break_even)}.")
    if not crossings(break_even):
        sentences.append(f"It found no number that alone changes the lead within {RANGE}.")
    if not (break_even.converged.all() and duplex.converged.all()):
        sentences.append("WARNING: some of its solves did not converge, so it may have missed one.")
    return " ".join(sentences)


def describe_channels(break_even: Table, sample: Sample) -> str:
    count = int(break_even.channels[0])
    if count == sample.out_of:
        return describe_sample(sample)
    where = f"{count} typical channels of the {sample.out_of:,}"
    if sample.snr_db is None:
        return where
    return f"{where}, at the top SNR limit of {quantity(sample.snr_db, 'dB')}"


def state_start(break_even: Table) -> str:
    """Who leads on the search's channels without a change, in one clause."""
    names = _winners(break_even)
    if not names:
        return "no scheme works"
    return f"{all_named(names)} {'leads' if len(names) == 1 else 'lead'}"


def value_of(key: str, value: float, setup: Setup) -> str:
    """As an engineer would type it."""
    kind = PARAMETERS[key].quantity
    if isinstance(kind, Choice):
        return kind.name_of(value)
    if shared_key(key) == "min_rate":
        return quantity(*rate(value, setup.bandwidth))
    if key.endswith(("pa_efficiency", "sleep_share", "evm")):
        return f"{number(100 * value, 4)} %"
    return quantity(float(f"{value:.5g}"), kind.unit)


def _state_crossing(crossing: Crossing, setup: Setup) -> str:
    key = crossing.key
    who = "no scheme works" if crossing.winner == NO_WINNER else f"{named(crossing.winner)} leads"
    moves = "rises" if crossing.value > crossing.given else "falls"
    start, end = (value_of(key, value, setup) for value in (crossing.given, crossing.value))
    words = f"{who} once {key} {moves} from {start} to {end}"
    if np.ptp(setup.floor if key == "min_rate" else setup[key]):
        words += " at the user with the highest, and in proportion at the others"
    return sentence(words)


def _winners(break_even: Table) -> list[str]:
    return [name for name in break_even.winners[0].split() if name != NO_WINNER]


def _is_about(break_even: Table, verdict: Verdict) -> bool:
    """A sample can have a leader that is clearly behind on all channels."""
    names = _winners(break_even)
    return set(names) <= set(verdict.names) and bool(names) == bool(verdict.names)
