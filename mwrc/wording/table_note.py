"""The marks in a study's table, and the note below it."""

from math import ceil

import numpy as np

from mwrc.contest.verdict import Verdict
from mwrc.model.schemes import SCHEMES
from mwrc.table import Table
from mwrc.wording.schemes import label

_LEADER, _LEVEL = "*", "~"


def marked(scheme: str, verdict: Verdict) -> str:
    if scheme not in verdict.names:
        return label(scheme)
    return f"{label(scheme)} {_LEADER if scheme == verdict.names[0] else _LEVEL}"


def table_note(means: Table, verdict: Verdict, time_sharing: bool) -> str:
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
    if time_sharing or any(SCHEMES[scheme].always_takes_turns for scheme in means.scheme):
        over.append("over time")
    if means.channels[0] > 1:
        over.append("over the channels that a scheme serves")
    if over:
        sentences.append(f"Powers and rates are means {' and '.join(over)}.")
    if np.isfinite(gap := np.max(served.upper_bound / served.gee - 1)):
        each = "mean GEE" if means.channels[0] > 1 else "GEE"
        sentences.append(
            f"Each {each} is proven to lie within {ceil(1e4 * gap) / 100:g} % of its optimum."
        )
    return " ".join(sentences)
