"""A closer look at a study at the top of its SNR axis, in full detail on some of its channels."""

from typing import NamedTuple

from mwrc.analyses.case import Case, solve, systems_of
from mwrc.analyses.operating_point import nodes, policy, power_budget, typical_schedule
from mwrc.analyses.search import search
from mwrc.analyses.shortfall import common_rates
from mwrc.analyses.studies import optima_and_slots
from mwrc.analyses.what_if import rank_components, summary_of, what_if
from mwrc.contest.verdict import of_best_method, top_rows
from mwrc.model.arrays import Integers
from mwrc.model.grids import evenly_spread
from mwrc.settings.gains import as_gains, correlation_of
from mwrc.settings.typed import Question
from mwrc.table import Table

MOST_CHANNELS = 100


class Examined(NamedTuple):
    """The tables, by the names of their files."""

    what_if: Table
    ranking: Table
    budget: Table
    schedule: Table
    nodes: Table
    common_rates: Table
    break_even: Table
    duplex: Table
    changes: Table


def examine(channels: Table, means: Table, question: Question) -> Examined:
    """The search around the answer, and the closer look that only a page shows."""
    means, gains = of_best_method(means), as_gains(channels)
    found, (_, case) = search(question, gains, means), sample_of(question, channels)
    return Examined(
        **closer_look(question, channels, means),
        nodes=nodes(question, gains),
        common_rates=common_rates(case, found.shares),
        break_even=found.break_even,
        duplex=found.duplex,
        changes=found.changes,
    )


def closer_look(question: Question, channels: Table, means: Table) -> dict[str, Table]:
    chosen, case = sample_of(question, channels)
    as_given = solve(case)
    optima, slots = optima_and_slots(as_given, chosen, question.snr_db)
    if question.switches.horizon.lets_traffic_wait:
        schedule = policy(case, optima, slots)
    else:
        schedule = typical_schedule(optima, slots, summary_of(as_given), question.schemes)
    return {
        "what_if": what_if(question, as_given, top_rows(means)),
        "ranking": rank_components(question.setup, as_given),
        "budget": power_budget(as_given),
        "schedule": schedule,
    }


def sample_of(question: Question, channels: Table) -> tuple[Integers, Case]:
    """The numbers of the sample's channels, and the study on them."""
    chosen = evenly_spread(len(channels), MOST_CHANNELS)
    # Rows of a log that lie far apart are less alike.
    length = correlation_of(channels).get("correlation_length", 1) * len(chosen) / len(channels)
    systems, gains = systems_of(question.setup, question.schemes), as_gains(channels.take(chosen))
    problem = question.snr_db, question.solver, question.switches
    return chosen, Case(systems, gains, *problem, correlation_length=max(length, 1))
