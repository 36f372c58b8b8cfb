"""What a solve hands to a summary. It stands apart, so that an edit of the rule solves nothing."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from mwrc.model.horizons import Horizon
from mwrc.table import Column, Table

# A run of channels, by the columns of a study's optima. Each array has the channels on its first
# axis and the schemes on its last. Any axis between them holds points that are judged apart.
Outcomes: TypeAlias = Mapping[str, Column]

RATES = ("rate_1", "rate_2", "rate_3")
POWERS = ("p_user_1", "p_user_2", "p_user_3", "p_relay")
SENDING = (
    "p_sending_1",
    "p_sending_2",
    "p_sending_3",
    "p_sending_relay",
)  # the highest in any slot
DRAWN = ("p_drawn_1", "p_drawn_2", "p_drawn_3", "p_drawn_relay")
LIFETIMES = ("lifetime_1", "lifetime_2", "lifetime_3", "lifetime_relay")
WHERE_SERVED = (*DRAWN, "awake", "p_drawn_class_b")  # NaN on the other channels
CAN_SEND = ("can_send_1", "can_send_2", "can_send_3")
# Only `gee` is needed. A scenario's optima and a user's own table lack some of the others.
IF_MISSING = {
    **dict.fromkeys(("upper_bound", "p_drawn", *RATES, *POWERS, *SENDING, *WHERE_SERVED), np.nan),
    **dict.fromkeys(("converged", "feasible", *CAN_SEND), True),
    "iterations": 0,
    "beats_cut_set": False,
    "correlation_length": 1.0,
}
# Where traffic may wait, `gee` and `upper_bound` are those of all channels together, and
# `influence` is there too.
OUTCOME_COLUMNS = ("gee", "influence", *IF_MISSING)


def sum_rate_of(rows: Table) -> Column:
    return rows.rate_1 + rows.rate_2 + rows.rate_3


def gee_by_channel(run: Outcomes, horizon: Horizon) -> Column:
    """What each channel counts for. The GEE that is compared is the mean, and varies like one."""
    return run["gee"] + run["influence"] if horizon.lets_traffic_wait else run["gee"]
