"""Figs. 1 and 2."""

from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.panel import Panel
from mwrc.settings.typed import Style

_RADIUS = 0.17
_RING = {k: np.array([np.cos(a), np.sin(a)]) for k, a in enumerate(np.radians([90, -30, 210]), 1)}
_MESSAGE_LINES = {1: ("#0072b2", "-"), 2: ("#d55e00", "--"), 3: ("#009e73", ":")}


def system_model(*, style: Style) -> Files:
    with Canvas(style, aspect=0.56) as canvas:
        panel, relay = _blank(canvas.panel), np.zeros(2)
        _node(panel, relay, "0", "#e6e6e6")
        panel.ax.text(0, -0.3, "relay", ha="center", va="center")
        for user, (color, line) in _MESSAGE_LINES.items():
            receiver = _receiver_of(user)
            _node(panel, _RING[user], str(user))
            _label(panel, receiver, f"sends $m_{receiver}$, wants $m_{user}$")
            _arrow(panel, _RING[user], relay, 0.05, color, line)
            _arrow(panel, relay, _RING[receiver], 0.05, color, line)
            panel.key(f"$m_{user}$: user {user} to {receiver}", color=color, linestyle=line)
        return canvas.files(
            "Fig. 1: The 3-way relay channel",
            "Users 1 to 3 pass their messages clockwise. They hear only the relay, node 0. Each "
            "line style follows one message up to the relay and down to the user who wants it.",
        )


def side_information(*, style: Style) -> Files:
    with Canvas(style, aspect=0.62) as canvas:
        panel = _blank(canvas.panel)
        for message, at in _RING.items():
            known = _receiver_of(message)
            _node(panel, at, str(message))
            _label(panel, message, f"wants $M_{message}$, knows $M_{known}$")
            _arrow(panel, at, _RING[known], 0, "black", "-")
        return canvas.files(
            "Fig. 2: The side information graph",
            "Vertex k stands for whoever wants message k. An arrow points to the message that this "
            "receiver already has, its own. No two vertices form a cycle, so the downlink bounds "
            "the rates of each pair (Lemma 1).",
        )


def _receiver_of(user: int) -> int:
    return user % 3 + 1  # q(k)


def _blank(panel: Panel) -> Panel:
    panel.ax.set(xlim=(-1.7, 1.7), ylim=(-0.92, 1.25), aspect="equal")
    panel.ax.set_axis_off()
    return panel


def _node(panel: Panel, at: Floats, name: str, fill: str = "white") -> None:
    from matplotlib.patches import Circle

    panel.ax.add_patch(Circle(tuple(at), _RADIUS, facecolor=fill, edgecolor="black", zorder=3))
    panel.ax.text(at[0], at[1], name, ha="center", va="center_baseline", size="large", zorder=4)


def _arrow(panel: Panel, start: Floats, end: Floats, shift: float, color: str, line: str) -> None:
    """From rim to rim, moved `shift` to its left."""
    from matplotlib.patches import FancyArrowPatch

    along = (end - start) / np.linalg.norm(end - start)
    side, gap = shift * np.array([-along[1], along[0]]), 1.05 * _RADIUS * along
    tail, tip = start + gap + side, end - gap + side
    neck = tip - 0.06 * along
    panel.ax.plot(*np.transpose([tail, neck]), color=color, linestyle=line)
    head: Any = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0}
    panel.ax.add_patch(FancyArrowPatch(tuple(neck), tuple(tip), color=color, **head))


def _label(panel: Panel, user: int, text: str) -> None:
    x, y = _RING[user] + ([0.25, 0] if user == 1 else [0, -0.29])
    panel.ax.text(x, y, text, ha="left" if user == 1 else "center", va="center")
