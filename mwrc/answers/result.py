"""The words for who wins a study, and how: all that is known before the search starts."""

from math import ceil

import numpy as np

from mwrc.answers.facts import Result
from mwrc.answers.tables import Group, efficiency_groups, node_groups, rate_group
from mwrc.answers.words import Block, Column, columns_of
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
from mwrc.wording.values import describe_floors
from mwrc.wording.verdict import along_the_axis, state_verdict
from mwrc.wording.written import warn_of_wrong_means

NODES = ["User 1", "User 2", "User 3", "Relay"]


def verdict_block(result: Result) -> Block:
    headline, *details = (
        state_verdict(result.verdict) if result.verdict.best else [_failure(result)]
    )
    if at_top := describe_top(result):
        headline = f"{at_top}, {headline}"
    return Block([sentence(words) for words in (headline, *details)], _further_results(result))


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
    if verdict.best and (share := verdict.best.starved_though_able[0]):
        where = f" on {percent(share)} of the channels" if result.has_outage else ""
        starves = f"{verdict.winners.first.named} gives {starved_user(means)} {STARVED}{where}."
        sentences.append(f"{starves} {advise_a_floor(means, study.setup)}")
    return sentences


def schemes_block(result: Result) -> Block:
    """Nothing if no scheme works."""
    top, bandwidth = result.top, result.study.setup.bandwidth
    if not top.gee.any():
        return Block()
    of_headline = result.verdict.best.gee.max(initial=0) * (bandwidth or 1)
    unit, (gees, *_) = efficiency_groups(top, bandwidth)[0].in_handy_unit(of_headline)
    gees = [
        "infeasible" if outage == 1 else gee for gee, outage in zip(gees, top.outage, strict=True)
    ]
    table = [
        Column("Scheme", [scheme.spelt_out for scheme in result.schemes.pick(top.scheme)]),
        Column("Efficiency", gees, f"({unit})", is_numeric=True),
    ]
    notes = []
    shares = {"Outage": top.outage, "Starved": top.starved}
    meanings = {
        "Outage": "on which a scheme cannot meet the floors. They count as an efficiency of 0",
        "Starved": f"on which some user gets {STARVED}",
    }
    for title, share in shares.items():
        if result.has_outage and share.any():
            table.append(Column(title, [number(100 * own) for own in share], "(%)", True))
            notes.append(f"{title} is the share of the channels {meanings[title]}.")
    unit, rates = rate_group(top, bandwidth).in_handy_unit()
    table += [Column(f"Rate ({unit})", own, f"user {k}", True) for k, own in enumerate(rates, 1)]
    if result.channels > 1:
        served = " that a scheme serves" if result.has_outage and top.outage.any() else ""
        notes.append(f"The rates are means over the channels{served}.")
    working = top.take(top.gee > 0)
    if np.isfinite(gap := np.max(working.upper_bound / working.gee - 1)):
        is_undecided = (top.gee == 0) & (top.not_converged > 0)
        each = "Each efficiency above 0" if is_undecided.any() else "Each efficiency"
        notes.append(f"{each} is proven to lie within {ceil(1e4 * gap) / 100:g} % of its optimum.")
    return Block(table=table, notes=notes, bold_rows=np.flatnonzero(top.among_best).tolist())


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
