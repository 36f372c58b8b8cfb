"""The figures of the closer look at a study: its power budget, its ranking and a schedule."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.components import HALVING, draw_budget, draw_ranking
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.study.break_even import figure as break_even_figure
from mwrc.plots.study.policy import figure as policy_figure
from mwrc.plots.style import INFEASIBLE, NEUTRAL_COLOR, ON_A_BAR, outlined
from mwrc.settings.typed import AboutStudy, Style
from mwrc.table import Table
from mwrc.wording.numbers import number, percent
from mwrc.wording.radios import describe_left_out
from mwrc.wording.study import Sample, describe_conditions, describe_sample

_NODES = {"p_user_1": "User 1", "p_user_2": "User 2", "p_user_3": "User 3", "p_relay": "Relay"}
_NARROWEST_LABELLED_BAR = 9  # in % of the time


def figures(
    *,
    style: Style,
    break_even: Table,
    budget: Table,
    gains: Table,
    slots: Table,
    study: AboutStudy,
    sample: Sample,
) -> tuple[bytes | str, ...]:
    """The files of all four."""
    conditions = describe_conditions(study, slots.snr_db[0])
    left_out = " ".join(describe_left_out(study.setup))
    schedule: Callable[..., Files] = partial(schedule_figure, only_awake=study.setup.has_traffic)
    if study.switches.horizon.lets_traffic_wait:
        schedule = policy_figure
    return (
        *break_even_figure(style, break_even, study, sample, conditions),
        *budget_figure(style, budget, study.name, sample, conditions, left_out),
        *ranking_figure(style, gains, study.name, sample, conditions),
        *schedule(style, slots, study.name, sample, conditions),
    )


def budget_figure(
    style: Style, budget: Table, name: str, sample: Sample, conditions: str, left_out: str = ""
) -> Files:
    outcomes = with_outcome(budget.where(part="relay"))
    drawn = [part for part, rows in budget.groups("part").items() if np.any(rows.p_drawn != 0)]
    with Canvas(style, aspect=0.52) as canvas:
        draw_budget(canvas.panel, outcomes, budget.take(np.isin(budget.part, drawn)))
        return canvas.files(
            f"Power budget of study {name}",
            f"What each scheme consumes at its highest GEE, on {describe_sample(sample)}: "
            "the mean over time and over the channels that it serves.",
            left_out,
            conditions=conditions,
            not_converged=outcomes.not_converged.sum(),
            noun="scheme",
            is_empty=outcomes.infeasible.all(),
        )


def ranking_figure(style: Style, gains: Table, name: str, sample: Sample, conditions: str) -> Files:
    with Canvas(style, aspect=0.62) as canvas:
        draw_ranking(canvas.panel, with_outcome(gains))
        return canvas.files(
            f"Components of study {name}, ranked",
            f"How much the GEE rises when one kind of component consumes half its power, on "
            f"{describe_sample(sample)}. {HALVING}",
            conditions=conditions,
            not_converged=np.sum(~gains.converged),
            is_empty=not gains.feasible.any(),
        )


def schedule_figure(
    style: Style, slots: Table, name: str, sample: Sample, conditions: str, only_awake: bool = False
) -> Files:
    by_scheme = with_outcome(slots).groups("scheme")
    titles = style.schemes.pick(by_scheme).labels
    choice = (
        f"Of {describe_sample(sample)}, that is the median by GEE among those that the leader "
        "serves."
    )
    phases = "In each slot the users send first, and then the relay. A dotted line ends a slot."
    with Canvas(style, titles, aspect=0.4, sharex=True, sharey=True) as canvas:
        for panel, (scheme, own) in zip(canvas.panels, by_scheme.items(), strict=True):
            (draw_time_awake if only_awake else draw_schedule)(panel, scheme, own)
        return canvas.files(
            f"Who sends when in study {name}",
            f"Each scheme's best schedule on channel {slots.channel[0]} (counted from 0), with the "
            "transmit powers in dBm. The order of the slots does not matter, and the CSV has the "
            "powers of those that are too short for a label.",
            phases if np.isfinite(slots.uplink_share).any() else "",
            "It leaves out the time in which nobody sends." if only_awake else "",
            choice if sample.size > 1 else "",
            conditions=conditions,
            not_converged=sum(own.not_converged[0] for own in by_scheme.values()),
            is_empty=not slots.feasible.any(),
        )


def draw_time_awake(panel: Panel, scheme: str, slots: Table) -> None:
    """With light traffic, the whole time would show next to nothing."""
    awake = slots.take(np.any([slots[node] > 0 for node in _NODES], axis=0)) or slots
    share = awake.share.sum()
    draw_schedule(panel, scheme, awake.with_columns(share=awake.share / share))
    panel.ax.set_xlabel("Time awake (%)")
    if slots.feasible.all():
        panel.data.add("slot", awake.slot, "%", **{f"{scheme}_of_all_time": 100 * awake.share})
        panel.ax.set_title(f"{panel.ax.get_title()}: awake {percent(float(f'{share:.2g}'))}")


def draw_schedule(panel: Panel, scheme: str, slots: Table) -> None:
    """A lane for each node, filled while it sends."""
    ax, look = panel.ax, outlined(panel.looks[scheme].color, "")
    width = 100 * slots.share
    start = np.cumsum(width) - width
    panel.data.add("slot", slots.slot, "%", **{f"{scheme}_share": width})
    users_time = relay_time = width
    if np.isfinite(slots.uplink_share).any() and not slots.infeasible.all():
        users_time = width * slots.uplink_share
        relay_time = width - users_time
        panel.data.add("slot", slots.slot, "%", **{f"{scheme}_uplink_share": users_time})
        for border in start[1:]:
            ax.axvline(border, color=NEUTRAL_COLOR, linewidth=0.5, linestyle=":")
    for lane, node in enumerate(_NODES):
        sends = slots[node] > 0
        dbm = 10 * np.log10(np.where(sends, slots[node], np.nan)) + 30
        panel.data.add("slot", slots.slot, "dBm", **{f"{scheme}_{node}": dbm})
        begins, lasts = start, users_time
        if node == "p_relay":
            begins, lasts = start + width - relay_time, relay_time
        ax.barh(lane, lasts[sends], 0.8, begins[sends], **look)
        for slot in np.flatnonzero(sends & (lasts >= _NARROWEST_LABELLED_BAR)):
            middle = begins[slot] + lasts[slot] / 2
            ax.text(middle, lane, number(round(dbm[slot], 1), 4), **ON_A_BAR)
    if slots.infeasible.all():
        panel.note(INFEASIBLE)
    panel.cross_out(100, 0, slots.not_converged[0])
    ax.set_yticks(range(len(_NODES)), list(_NODES.values()))
    ax.set(xlabel="Time (%)", xlim=(0, 100), ylim=(len(_NODES) - 0.45, -0.55))
    ax.grid(False)
