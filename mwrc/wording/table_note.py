"""The marks in a study's table, and the note below it."""

from math import ceil

import numpy as np

from mwrc.contest.verdict import Verdict
from mwrc.model.schemes import SCHEMES
from mwrc.model.system import Setup
from mwrc.table import Table
from mwrc.wording.schemes import label

_LEADER, _LEVEL = "*", "~"


def marked(scheme: str, verdict: Verdict) -> str:
    if scheme not in verdict.names:
        return label(scheme)
    return f"{label(scheme)} {_LEADER if scheme == verdict.names[0] else _LEVEL}"


def table_note(means: Table, verdict: Verdict, takes_turns: bool) -> str:
    served = means.take(means.gee > 0)
    if not served:
        return ""
    sentences, over = [], []
    if verdict.is_too_close:
        sentences.append(
            f"{_LEADER} marks the leader, and {_LEVEL} what cannot be told apart from it."
        )
    elif verdict.best:
        sentences.append(f"{_LEADER} marks the winner.")
    if takes_turns or any(SCHEMES[scheme].always_takes_turns for scheme in means.scheme):
        over.append("over time")
    if means.long_term[0]:
        over.append("over the channels")
    elif means.channels[0] > 1:
        over.append("over the channels that a scheme serves")
    if over:
        sentences.append(f"Powers and rates are means {' and '.join(over)}.")
    if np.isfinite(gap := np.max(served.upper_bound / served.gee - 1)):
        each = "mean GEE" if means.channels[0] > 1 and not means.long_term[0] else "GEE"
        sentences.append(
            f"Each {each} is proven to lie within {ceil(1e4 * gap) / 100:g} % of its optimum."
        )
    return " ".join(sentences)


def nodes_note(means: Table, setup: Setup) -> str:
    """Below the table of what each node sends and draws."""
    sentences = ["Sending is the power to set: the highest at which a node sends in its schedule."]
    if means.channels[0] > 1:
        sentences = [
            "Sending is a node's highest power on a channel, as a mean over those where it sends.",
            "Some channels need more.",
        ]
    if setup.has_components:
        sentences.append("Draws is the mean power of its amplifier and its circuits.")
    if setup["relay.on_mains"]:
        sentences.append("The relay is on mains, so what it draws is not counted.")
    return " ".join(sentences)
