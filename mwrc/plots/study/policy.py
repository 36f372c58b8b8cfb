"""The policy of a study whose traffic may wait: how often each user sends, and at which power."""

import numpy as np

from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel, with_outcome
from mwrc.plots.style import INFEASIBLE
from mwrc.settings.typed import Style
from mwrc.table import Table
from mwrc.wording.study import Sample, describe_sample

_USERS = {1: ("#08519c", "o"), 2: ("#d95f02", "s"), 3: ("#1b9e77", "^")}


def figure(style: Style, slots: Table, name: str, sample: Sample, conditions: str) -> Files:
    by_scheme = with_outcome(slots).groups("scheme")
    titles = style.schemes.pick(by_scheme).labels
    with Canvas(style, titles, aspect=0.75, sharex=True, sharey=True) as canvas:
        for panel, (scheme, own) in zip(canvas.panels, by_scheme.items(), strict=True):
            _draw(panel, scheme, own, sample.size)
        return canvas.files(
            f"The policy in study {name}",
            f"Each scheme's best schedule for {describe_sample(sample)}.",
            "A mark is a channel on which that user sends, at its mean power while it does.",
            "The percentages are the shares of all time for which users 1, 2 and 3 send.",
            conditions=conditions,
            not_converged=sum(own.not_converged[0] for own in by_scheme.values()),
            noun="scheme",
            is_empty=not slots.feasible.any(),
        )


def _draw(panel: Panel, scheme: str, slots: Table, channels: int) -> None:
    first_slots = np.flatnonzero(slots.slot == 0)
    users_time = slots.share * np.nan_to_num(slots.uplink_share, nan=1.0)
    shares = []
    for user, (color, marker) in _USERS.items():
        power = slots[f"p_user_{user}"]
        time = np.add.reduceat(np.where(power > 0, users_time, 0), first_slots)
        energy = np.add.reduceat(power * users_time, first_slots)
        sends = time > 0
        with np.errstate(divide="ignore"):  # a dead link
            gain_db = 10 * np.log10(slots[f"uplink_gain_{user}"][first_slots])
        power_dbm = 10 * np.log10(energy / np.where(sends, time, np.nan)) + 30
        panel.ax.plot(gain_db, power_dbm, marker, color=color, markersize=2, label=f"User {user}")
        shares.append(100 * time.sum() / channels)
        curve, channel = f"{scheme}_user_{user}", slots.channel[first_slots]
        panel.data.add("channel", channel, "dB", **{f"{curve}_gain": gain_db})
        panel.data.add("channel", channel, "dBm", **{f"{curve}_power": power_dbm})
        panel.data.add("channel", channel, "%", **{f"{curve}_time": 100 * time})
    if slots.infeasible.all():
        panel.note(INFEASIBLE)
    else:
        sending = " / ".join(f"{share:.2g}" if share < 10 else f"{share:.0f}" for share in shares)
        panel.ax.text(0.97, 0.05, f"{sending} %", ha="right", transform=panel.ax.transAxes)
    panel.ax.margins(x=0.04)
    panel.ax.set_xlabel("The user's uplink gain (dB)")
    panel.label_y("Power", "dBm")
