"""The words for who wins a study, and how: all that is known before the search starts."""

import numpy as np

from mwrc.answers.batteries import state_batteries
from mwrc.answers.facts import Result
from mwrc.answers.tables import Group, node_groups
from mwrc.answers.words import Block, columns_of
from mwrc.model.radios import is_disturbed
from mwrc.wording.numbers import counted, number, percent, quantity, sentence
from mwrc.wording.snr_axis import beside_the_axis
from mwrc.wording.study import (
    STARVED,
    advise_a_floor,
    describe_certainty,
    describe_mute_users,
    describe_overall_winner,
    starved_user,
)
from mwrc.wording.traffic import aim_of, describe_power, state_least_power
from mwrc.wording.values import describe_floors
from mwrc.wording.verdict import along_the_axis, state_verdict
from mwrc.wording.written import warn_of_wrong_means

NODES = ["User 1", "User 2", "User 3", "Relay"]


def verdict_block(result: Result) -> Block:
    headline, *details = _headlines(result)
    if at_top := describe_top(result):
        headline = f"{at_top}, {headline}"
    sentences = [sentence(words) for words in (headline, *details)]
    return Block([*sentences, *state_batteries(result)], _further_results(result))


def _headlines(result: Result) -> list[str]:
    verdict, setup = result.verdict, result.study.setup
    if not verdict.best:
        return [_failure(result)]
    if not setup.has_traffic:
        return state_verdict(verdict)
    leader = verdict.winners.first.named
    if result.has_outage:  # the best mean efficiency need not be the least mean power
        where = "the channels that it serves" if verdict.best.outage[0] else "the channels"
        power = f"over {where}, {leader} consumes a mean of {describe_power(verdict.best)}"
        sentences = [*state_verdict(verdict, aim_of(setup)), power]
    else:
        sentences = state_least_power(verdict)
    each = "" if np.ptp(setup.floor) else " each"
    sentences.append(f"the users send {describe_floors(setup)}{each}")
    if setup.sleeps:
        awake = percent(float(f"{verdict.best.awake[0]:.2g}"))
        # `p_saved_when_silent` lets only the users' messages sleep.
        state = "the network is awake" if setup.has_components else "somebody sends"
        sentences.append(f"with {leader}, {state} for about {awake} of the time")
    return sentences


def describe_top(result: Result) -> str:
    """Where on its axis the answer is. Nothing if both power limits are fixed."""
    setup = result.study.setup
    if setup.has_fixed_limits:
        return ""
    at_users = beside_the_axis(setup, result.snr_db)
    return f"at an SNR limit of {quantity(result.snr_db, 'dB')}{at_users}"


def _failure(result: Result) -> str:
    verdict, setup = result.verdict, result.study.setup
    if not verdict.behind:
        return "the study has no scheme but the outer bound"
    if not verdict.rest_is_proven_to_fail:
        return "the solver found no scheme that works, and did not prove that there is none"
    if not setup.has_floor:
        return "no scheme carries any data"
    if setup.has_traffic:
        return f"no scheme can carry the traffic of {describe_floors(setup)}"
    return f"no scheme can serve the floors of {describe_floors(setup)}"


def _further_results(result: Result) -> list[str]:
    means, verdict, study = result.means, result.verdict, result.study
    sentences = describe_certainty(means, study)
    sentences += warn_of_wrong_means(means, study.schemes)
    if missed := int(means.not_converged.sum()):
        sentences.append(f"WARNING: {counted(missed, 'solve')} did not converge.")
    if np.ptp(means.snr_db) and means.among_best.any():
        sentences.append(sentence(f"along the SNR axis, {along_the_axis(means, study.schemes)}"))
    if overall := describe_overall_winner(means, study):
        sentences.append(overall)
    if verdict.best:
        sentences += describe_mute_users(means, study, (1, 2, 3))
    may_starve = verdict.best and not study.setup.has_traffic
    if may_starve and (share := verdict.best.starved_though_able[0]):
        where = f" on {percent(share)} of the channels" if result.has_outage else ""
        starves = f"{verdict.winners.first.named} gives {starved_user(means)} {STARVED}{where}."
        sentences.append(f"{starves} {advise_a_floor(means, study.setup)}")
    return sentences


def nodes_block(result: Result) -> Block:
    """The links that were used, so that a slip can be seen, and how the leader works on them."""
    rows, title = _link_rows(result), "The links"
    notes = ["The SNRs are those at the power limits."]
    if result.channels > 1:
        notes = [f"The SNRs are those of the {describe_gains(result)}, at the power limits."]
    if is_disturbed(result.study.setup):
        notes.append("They count no distortion and no self-interference.")
    if best := result.verdict.best:
        title = f"With {result.verdict.winners.first.label}"
        rows += [_row_of(group) for group in node_groups(best.take(slice(1)))]
        notes += describe_nodes(result)
        if not result.verdict.winners.first.uses_relay:
            rows = [[*row[:-1], ""] for row in rows]
    titles = [title, *NODES]
    if not any(row[-1] for row in rows):
        titles, rows = titles[:-1], [row[:-1] for row in rows]
    return Block(table=columns_of(titles, rows, are_numeric=True), notes=notes)


def _link_rows(result: Result) -> list[list[str]]:
    titles = {
        "distance": "Distance to the relay (m)",
        "uplink_snr_db": "SNR to the relay (dB)",
        "downlink_snr_db": "SNR from the relay (dB)",
        "distance_direct": "Distance to the next user (m)",
        "direct_snr_db": "SNR to the next user (dB)",
    }
    nodes = result.nodes
    return [
        [title, *(node_cell(name, value) for value in nodes[name])]
        for name, title in titles.items()
        if name in nodes and not np.isnan(nodes[name]).all()
    ]


def node_cell(column: str, value: float) -> str:
    """Of the table of the nodes: a distance, or a level."""
    if np.isnan(value):
        return ""
    if column.startswith("distance"):
        return number(value, 4)
    return f"{value:.1f}".replace("-", "−").replace("inf", "∞")


def _row_of(group: Group) -> list[str]:
    unit, by_node = group.in_handy_unit()
    return [f"{group.title} ({unit})", *(cells[0] for cells in by_node)]


def describe_gains(result: Result) -> str:
    """Those of the table of the nodes, where there are many channels."""
    if not result.study.modelled:
        return "median gains"
    shadows = "channels.shadowing_db" in result.study.setup.given
    return "mean gains without the shadows" if shadows else "mean gains"


def describe_nodes(result: Result) -> list[str]:
    """Below what each node sends and consumes."""
    setup, sentences = result.study.setup, []
    always_takes_turns = bool(result.schemes.taking_turns)
    if result.channels > 1:
        sentences.append(
            "Send at is a node's highest power on a channel, as a mean over those where it sends. "
            "Some channels can need more."
        )
    elif result.study.switches.time_sharing or always_takes_turns:
        sentences.append("Send at is the highest power that a node needs in its turns.")
    if setup["relay.on_mains"]:
        sentences.append("The relay is on mains, so what it consumes is not counted.")
    return sentences
