"""The words that only a study's page shows: larger changes, all nodes, and what was inherited."""

from collections.abc import Iterator

import numpy as np

from mwrc.answers.assumptions import describe_origin
from mwrc.answers.changes import setting_of
from mwrc.answers.facts import Result
from mwrc.answers.result import NODES, describe_gains, describe_nodes, describe_top, node_cell
from mwrc.answers.tables import in_narrow_tables, node_groups
from mwrc.answers.words import Block, Column, columns_of
from mwrc.contest.changes import Change
from mwrc.contest.verdict import Verdict
from mwrc.contest.winners import NO_WINNER, among_best_in
from mwrc.model.parameters import FLOOR_KEYS, PARAMETERS
from mwrc.model.quantities import Choice
from mwrc.table import Table
from mwrc.wording.conditions import TWO_MEASURES, caveats_of_waiting
from mwrc.wording.numbers import quantity
from mwrc.wording.radios import CHAINS_NEVER_SLEEP, describe_duplex, state_assumptions
from mwrc.wording.study import Sample, describe_sample
from mwrc.wording.values import describe_floors
from mwrc.wording.verdict import CELL_TITLES, cells

_NODE_COLUMNS = {
    "distance": "Distance (m)",
    "uplink_gain_db": "Uplink gain (dB)",
    "downlink_gain_db": "Downlink gain (dB)",
    "uplink_snr_db": "Uplink SNR (dB)",
    "downlink_snr_db": "Downlink SNR (dB)",
    "distance_direct": "Distance to the next user (m)",
    "direct_snr_db": "SNR at the next user (dB)",
    "p_max": "Power limit (dBm)",
    "p_noise": "Noise (dBm)",
    "cancellation_db": "Must cancel (dB)",
}


def what_if_block(result: Result, what_if: Table, changes: Table) -> Block:
    """`what_if` is from the sample, and `changes` says what was confirmed on all channels."""
    setup = result.study.setup
    sample = Sample.of(what_if.channels[0], result.channels, setup, result.snr_db)
    verdicts = {
        Change(name): Verdict.of(rows, result.schemes)
        for name, rows in what_if.groups("change").items()
    }
    rows = [[_name_of(change, result), *cells(verdict)] for change, verdict in verdicts.items()]
    table = [column for column in columns_of(["With", *CELL_TITLES], rows) if any(column.cells)]
    sentences, notes = [f"Some larger changes, on {describe_sample(sample)}."], []
    if not sample.is_whole:
        sentences.append("So their numbers are estimates. Only the last column is confirmed.")
        leaders = [_leader_on_all(change, result, changes) for change in verdicts]
        table.append(Column(f"Ahead on all {result.channels:,}", leaders))
    if result.channels > 1 and any(verdict.lead is not None for verdict in verdicts.values()):
        notes.append("In brackets is the difference in efficiency, with its 95 % interval.")
    if Change.HALF_DUPLEX in verdicts and not setup.sleeps_in_phases:
        notes.append(CHAINS_NEVER_SLEEP)
    if Change.WAITING in verdicts:
        notes += [TWO_MEASURES, *caveats_of_waiting(setup)]
    return Block(sentences, table=table, notes=notes)


def _name_of(change: Change, result: Result) -> str:
    what, new, _ = setting_of(change, result)
    return f"{what} {new}".strip()


def _leader_on_all(change: Change, result: Result, changes: Table) -> str:
    if change is Change.NONE:
        leaders = list(result.verdict.winners)[:1]
    elif row := changes.where(change=change.value, checked=True):
        leaders = list(among_best_in(row, result.schemes))
    else:
        return "not checked"
    return " or ".join(scheme.named for scheme in leaders) or NO_WINNER


def all_nodes_blocks(result: Result) -> list[Block]:
    """What each node sends and consumes, in every scheme that works."""
    if not (working := result.top.take(result.top.gee > 0)):
        return [Block()]
    blocks: list[Block] = []
    best = np.flatnonzero(working.among_best).tolist()
    for groups in in_narrow_tables(node_groups(working)):
        table = [Column("Scheme", result.schemes.pick(working.scheme).labels)]
        for group in groups:
            unit, by_node = group.in_handy_unit()
            for node, own in zip(NODES, by_node, strict=True):
                table.append(Column(f"{group.title} ({unit})", own, node.lower(), is_numeric=True))
        blocks.append(
            Block(table=table, notes=[] if blocks else describe_nodes(result), bold_rows=best)
        )
    return blocks


def links_block(result: Result) -> Block:
    setup, nodes = result.study.setup, result.nodes
    with np.errstate(divide="ignore"):
        in_dbm = {name: 10 * np.log10(nodes[name]) + 30 for name in ("p_max", "p_noise")}
    nodes = nodes.with_columns(**in_dbm)
    table = [Column("Node", NODES)]
    for name, title in _NODE_COLUMNS.items():
        if name in nodes and not np.isnan(nodes[name]).all():
            table.append(Column(title, [node_cell(name, own) for own in nodes[name]], "", True))
    sentences = [f"These are the {describe_gains(result)}."] if result.channels > 1 else []
    at_top = ", ".join(filter(None, ["Each SNR is at the power limit", describe_top(result)]))
    return Block(
        [*sentences, f"{at_top}.", describe_duplex(setup)],
        table=table,
        notes=[state_assumptions(setup), "User 1 sends to 2, 2 to 3, and 3 to 1."],
    )


def inherited_blocks(result: Result) -> list[Block]:
    rows = list(_inherited(result))
    return [Block(table=columns_of(["Key", "Value", "From"], rows))] if rows else []


def _inherited(result: Result) -> Iterator[list[str]]:
    setup = result.study.setup
    for key, origin in result.inherited.items():
        unit, value = PARAMETERS[key].quantity.unit, setup[key]
        if key == "snr_db":
            ends = np.unique(result.means.snr_db[[0, -1]])
            text = " to ".join(quantity(end, unit) for end in ends)
        elif isinstance(value, dict):
            text = ", ".join(f"{scheme}: {quantity(own, unit)}" for scheme, own in value.items())
        elif isinstance(choice := PARAMETERS[key].quantity, Choice):
            text = choice.name_of(value)
        elif key in FLOOR_KEYS:
            text = describe_floors(setup)
        else:
            text = quantity(value, unit)
        if key in ("phi", "psi") and np.all(np.equal(value, 1)):
            text += ", a lossless amplifier"
        yield [key, text, describe_origin(origin)]
