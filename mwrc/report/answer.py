"""A study's answer: its sentences and tables, as the page and the closing message show them."""

import json
from collections.abc import Iterator

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.model.parameters import PARAMETERS
from mwrc.model.system import Setup
from mwrc.plots.about import About, describe_overall_winner
from mwrc.plots.wording import counted, listed, named, number, quantity
from mwrc.report import study_table
from mwrc.report.verdict import (
    Verdict,
    along_the_axis,
    highest_common_rate,
    percent,
    rate_with_unit,
)
from mwrc.settings.typed import DEFAULT
from mwrc.table import Table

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
    study: About,
    sample: str,
    modelled: bool,
    inherited: dict[str, str],
) -> tuple[str, str, str]:
    """The answer as JSON, and its table as CSV and LaTeX.

    `sample` says on which channels `what_if` was computed.
    `modelled` is whether the gains follow from the link.
    """
    means = means.where(method=means.method[0])  # the most accurate
    top = means.where(snr_db=means.snr_db.max())
    verdict, setup = Verdict.of(top), study.setup
    changes = {name: Verdict.of(rows) for name, rows in what_if.groups("change").items()}
    at_top = f"at an SNR limit of {quantity(top.snr_db, 'dB')}, " * (not setup.has_fixed_limits)
    but = _upsets(verdict, changes)
    first = (
        verdict.statement()
        if verdict.best
        else _without_winner(verdict, common_rates, setup, sample)
    )
    first += f"; but {but}" * bool(but)
    noteworthy = but if verdict.best else first
    remarks = list(filter(None, _remarks(means, nodes, verdict, study, inherited)))
    answer = {
        "sentences": [_sentence(at_top + first), *remarks],
        "remark": " ".join([_sentence(noteworthy)] * bool(noteworthy) + remarks),
        "summary": [verdict.winner, verdict.efficiency, verdict.lead, verdict.outage],
        "at": at_top.removesuffix(", "),
        "table": study_table.shown(top, setup.bandwidth),
        "table_note": study_table.note(top, study.fairness.time_sharing),
        "conditions": study.conditions(top.snr_db[0], set(top.scheme)),
        "sample": sample,
        "what_if": [
            ["With", "Winner", "Efficiency", "Lead", "Outage"],
            *([name, v.winner, v.efficiency, v.lead, v.outage] for name, v in changes.items()),
        ],
        "gains": f"The gains are {'means' if modelled else f'medians over {sample}'}."
        * bool(top.channels[0] > 1),
        "nodes": _nodes(nodes),
        "inherited": [["Key", "Value", "From"], *_inherited(setup, means.snr_db, inherited)],
    }
    as_json = json.dumps(answer, ensure_ascii=False, indent=1) + "\n"
    return (
        as_json,
        study_table.as_csv(top, setup.bandwidth),
        study_table.as_latex(top, setup.bandwidth),
    )


def _sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."


def _upsets(verdict: Verdict, changes: dict[str, Verdict]) -> str:
    """The changes that alter the winner. The first is none, and shows what the sample does."""
    winners = {*verdict.best.scheme}
    on_sample = {*next(iter(changes.values())).best.scheme}
    by_outcome: dict[str, list[str]] = {}
    for name, changed in changes.items():
        best = changed.best.scheme.tolist()
        if {*best} == on_sample or (best and best[0] in winners):
            continue
        if winners & {*best}:
            outcome = f"{named(best[0])} draws level"
        elif not best:
            outcome = "no scheme works"
        else:
            outcome = f"{listed(map(named, best))} {'tie for the lead' if best[1:] else 'wins'}"
        by_outcome.setdefault(outcome, []).append(name)
    return ", and ".join(f"{how} with {' or with '.join(by_outcome[how])}" for how in by_outcome)


def _without_winner(verdict: Verdict, common_rates: Table, setup: Setup, sample: str) -> str:
    if not verdict.others:
        return "the study has no scheme but the outer bound"
    if verdict.others.not_converged.any():
        return "the solver found no scheme that works, and did not prove that there is none"
    if not setup.has_floor:
        return "no scheme carries any data"
    most = highest_common_rate(common_rates, setup.bandwidth, sample)
    return f"no scheme can serve the floors of {_floors(setup)}: {most}"


def _floors(setup: Setup) -> str:
    floors = [quantity(*rate_with_unit(floor, setup.bandwidth)) for floor in np.ravel(setup.floor)]
    return listed(floors) if len(set(floors)) > 1 else floors[0]


def _remarks(
    means: Table, nodes: Table, verdict: Verdict, study: About, inherited: dict[str, str]
) -> Iterator[str]:
    """What a reader must know beside the first sentence."""
    if np.ptp(means.snr_db) and means.among_best.any():
        yield f"Along the SNR axis, {along_the_axis(means)}."
    yield describe_overall_winner(means, study.setup)
    if verdict.best and (starved := verdict.best.starved[0]):
        where = f" on {percent(starved)} of the channels" * bool(means.channels[0] > 1)
        yield (
            f"{named(verdict.best.scheme[0])} gives some user under 1 % of the sum rate{where}; "
            f"a {'higher ' * study.setup.has_floor}min_rate prevents that."
        )
    if study.setup.link and (ideal := [k for k in ("phi", "psi") if inherited.get(k) == DEFAULT]):
        yield f"Without {listed(ideal)}, those amplifiers are taken as lossless."
    if study.setup.link and "snr_db" in inherited:
        yield _limits_from_axis(study.setup, nodes, inherited["snr_db"])
    if means.method[0] != "global":
        yield f"The {means.method[0]} method proves no bound, and can name a wrong winner."
    if missed := int(means.not_converged.sum()):
        yield f"WARNING: {counted(missed, 'solve')} did not converge."
    yield study.caveat


def _limits_from_axis(setup: Setup, nodes: Table, source: str) -> str:
    """An axis that was chosen for another link can leave a node next to no power."""
    at_top = {"p_user_max": nodes.p_max[0], "p_relay_max": nodes.p_max[-1]}
    limits = [f"{key} to {quantity(at_top[key], 'W')}" for key in at_top if setup[key] is None]
    return f"At its top, the SNR axis of {source} sets {listed(limits)}."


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


def _inherited(setup: Setup, snr_db: Floats, sources: dict[str, str]) -> Iterator[list[str]]:
    for key, source in sources.items():
        unit, value = PARAMETERS[key].quantity.unit, setup[key]
        if key == "snr_db":
            text = " to ".join(quantity(end, unit) for end in np.unique(snr_db[[0, -1]]))
        elif isinstance(value, dict):
            text = ", ".join(f"{scheme}: {quantity(own, unit)}" for scheme, own in value.items())
        elif key == "min_rate":
            text = _floors(setup)
        else:
            text = quantity(value, unit)
        if key in ("phi", "psi") and text == "1":
            text += ", a lossless amplifier"
        yield [key, text, source]
