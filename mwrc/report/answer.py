"""A study's answer: its sentences and tables, as the page and the closing message show them."""

import json
from collections.abc import Iterator

import numpy as np

from mwrc.contest.verdict import Verdict, by_falling_gee
from mwrc.model.arrays import Floats
from mwrc.model.parameters import PARAMETERS
from mwrc.model.quantities import Choice
from mwrc.model.system import Setup
from mwrc.report import study_table
from mwrc.settings.typed import Source
from mwrc.table import Table
from mwrc.wording.answer import (
    describe_floors,
    describe_source,
    name_mute_users,
    remarks,
    state_changes,
    state_failure,
)
from mwrc.wording.break_even import describe_search, state_break_even, state_duplex
from mwrc.wording.numbers import number, quantity, sentence
from mwrc.wording.radios import CHAINS_NEVER_SLEEP, describe_duplex, state_assumptions
from mwrc.wording.snr_axis import beside_the_axis
from mwrc.wording.study import (
    AboutStudy,
    Sample,
    describe_conditions,
    describe_sample,
    describe_starving,
)
from mwrc.wording.table_note import nodes_note, table_note
from mwrc.wording.verdict import TWO_MEASURES, cells, state_verdict

_NODE_COLUMNS = {
    "distance": "Distance (m)",
    "uplink_gain_db": "Uplink gain (dB)",
    "downlink_gain_db": "Downlink gain (dB)",
    "uplink_snr_db": "Uplink SNR (dB)",
    "downlink_snr_db": "Downlink SNR (dB)",
    "p_max": "Power limit (dBm)",
    "p_noise": "Noise (dBm)",
    "cancellation_db": "Must cancel (dB)",
}


def state(
    *,
    means: Table,
    what_if: Table,
    nodes: Table,
    common_rates: Table,
    break_even: Table,
    duplex: Table,
    study: AboutStudy,
    sample: Sample,
    modelled: bool,
    inherited: dict[str, Source],
) -> tuple[str, str, str]:
    """The answer as JSON, and its table as CSV and LaTeX.

    All tables but `means` were computed on `sample`, or on a part of it.
    `modelled` is whether the gains follow from the link.
    """
    setup = study.setup
    means = means.where(method=means.method[0])  # the most accurate
    top = top_rows(means)
    verdict = Verdict.of(top)
    changes = {name: Verdict.of(rows) for name, rows in what_if.groups("change").items()}

    if verdict.best:
        headline, *details = state_verdict(verdict)
    else:
        headline, *details = state_failure(verdict, common_rates, study, sample)
    at_top = "" if setup.has_fixed_limits else f"at an SNR limit of {quantity(top.snr_db, 'dB')}"
    if at_top:
        at_top += beside_the_axis(setup, top.snr_db[0])
        headline = f"{at_top}, {headline}"
    found = [sentence(words) for words in (headline, *details)]
    other_winners = [sentence(words) for words in state_changes(verdict, changes, sample)]
    to_bear_in_mind = name_mute_users(means, common_rates, study)
    to_bear_in_mind += remarks(means, nodes, verdict, study, inherited)

    gains = "means" if modelled else f"medians over {describe_sample(sample)}"
    if "channels.shadowing_db" in setup.given:
        gains += ", without the shadows"
    has_many_channels = sample.out_of > 1
    tries_half_duplex = means.method[0] == "global" and not setup.is_half_duplex
    what_if_rows = [["With", "Winner", "Efficiency", "Lead", "Outage"]]
    what_if_rows += [[name, *cells(changed)] for name, changed in changes.items()]
    if study.switches.long_term:
        what_if_rows = [row[:-1] for row in what_if_rows]
    what_if_notes = []
    if tries_half_duplex and not setup.sleeps_in_phases:
        what_if_notes.append(CHAINS_NEVER_SLEEP)
    if what_if.long_term.any() and not study.switches.long_term:
        what_if_notes.append(TWO_MEASURES)
    answer = {
        "verdict": found,
        "changes": other_winners,
        "break_even": [
            *state_break_even(break_even, verdict, setup),
            *state_duplex(duplex, break_even, verdict, setup),
        ],
        "search": describe_search(break_even, duplex, verdict, sample),
        "remarks": to_bear_in_mind,
        # The index has a winner in the cells of `summary`, but not why there is none.
        "remark": " ".join([*([] if verdict.best else found), *other_winners, *to_bear_in_mind]),
        "summary": cells(verdict),
        "at": at_top,
        "table": study_table.shown(top, verdict, setup.bandwidth),
        "table_note": table_note(top, verdict, study.switches.time_sharing or setup.is_half_duplex),
        "by_node": study_table.shown_by_node(top, verdict),
        "by_node_note": nodes_note(top, setup),
        "conditions": describe_conditions(study, top.snr_db[0], top.scheme.tolist()),
        "starving": describe_starving(means, study) if means.starved_though_able.any() else "",
        "sample": describe_sample(sample),
        "what_if": what_if_rows,
        "has_intervals": has_many_channels and any(v.lead is not None for v in changes.values()),
        "gains": f"The gains are {gains}." if has_many_channels else "",
        "what_if_note": " ".join(what_if_notes),
        "duplex": describe_duplex(setup),
        "nodes": _nodes(nodes),
        "assumptions": state_assumptions(setup),
        "inherited": list(_inherited(setup, means.snr_db, inherited)),
    }
    return (
        json.dumps(answer, ensure_ascii=False, indent=1) + "\n",
        study_table.as_csv(top, setup.bandwidth),
        study_table.as_latex(top, setup.bandwidth),
    )


def top_rows(means: Table) -> Table:
    """What the answer is about: one method's means at the top of the SNR axis, by falling GEE."""
    return by_falling_gee(means.where(snr_db=means.snr_db.max()))


def _nodes(nodes: Table) -> list[list[str]]:
    with np.errstate(divide="ignore"):
        in_dbm = {name: 10 * np.log10(nodes[name]) + 30 for name in ("p_max", "p_noise")}
    nodes = nodes.with_columns(**in_dbm)
    names = [name for name in _NODE_COLUMNS if not np.isnan(nodes[name]).all()]

    def cell(name: str, value: float) -> str:
        text = number(value, 4) if name == "distance" else f"{value:.1f}".replace("-", "−")
        return "" if np.isnan(value) else text.replace("inf", "∞")

    rows = (
        [node, *(cell(name, nodes[name][at]) for name in names)]
        for at, node in enumerate(nodes.node)
    )
    return [["Node", *(_NODE_COLUMNS[name] for name in names)], *rows]


def _inherited(setup: Setup, snr_db: Floats, sources: dict[str, Source]) -> Iterator[list[str]]:
    for key, source in sources.items():
        unit, value = PARAMETERS[key].quantity.unit, setup[key]
        if key == "snr_db":
            text = " to ".join(quantity(end, unit) for end in np.unique(snr_db[[0, -1]]))
        elif isinstance(value, dict):
            text = ", ".join(f"{scheme}: {quantity(own, unit)}" for scheme, own in value.items())
        elif isinstance(choice := PARAMETERS[key].quantity, Choice):
            text = choice.name_of(value)
        elif key == "min_rate":
            text = describe_floors(setup)
        else:
            text = quantity(value, unit)
        if key in ("phi", "psi") and np.all(np.equal(value, 1)):
            text += ", a lossless amplifier"
        yield [key, text, describe_source(source)]
