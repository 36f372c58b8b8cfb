"""The words for a changed study's efficiencies, beside those without the change."""

import numpy as np

from mwrc.answers.words import Block, Column
from mwrc.contest.verdict import Verdict
from mwrc.model.horizons import horizon_of
from mwrc.model.schemes import Lineup
from mwrc.table import Table
from mwrc.wording.conditions import TWO_MEASURES
from mwrc.wording.numbers import prefixed, three_digits
from mwrc.wording.verdict import state_outcome

NOTHING_MOVED = (
    "The change moves no efficiency at all. "
    "Some keys cannot, such as battery, or cancellation_db in half duplex."
)
_ABSENT = "–"


def comparison_block(before: Table, after: Table, known: Lineup) -> Block:
    """Each has a row for each of its schemes, by falling GEE. `known` has those of both."""
    column, unit = "gee", "bit/Hz/J"
    if "gee_bit_per_joule" in before and "gee_bit_per_joule" in after:
        column, unit = "gee_bit_per_joule", "bit/J"
    size, unit = prefixed(max(before[column].max(), after[column].max()), unit)
    old, new = (dict(zip(own.scheme, own[column] / size, strict=True)) for own in (before, after))
    schemes = list(new | old)
    table = [Column("Scheme", known.pick(schemes).labels)]
    for when, gees in (("before", old), ("after", new)):
        cells = [three_digits(gees[scheme]) if scheme in gees else _ABSENT for scheme in schemes]
        table.append(Column(f"Efficiency ({unit})", cells, when, is_numeric=True))
    changes = [_change(old.get(scheme), new.get(scheme)) for scheme in schemes]
    table.append(Column("Change", changes, "(%)", is_numeric=True))

    sentences = [_state_before(Verdict.of(before, known), Verdict.of(after, known))]
    if old == new and after.gee.any():
        sentences.append(NOTHING_MOVED)
    if horizon_of(before) != horizon_of(after):
        sentences.append(TWO_MEASURES)
    return Block(sentences, table=table)


def _change(old: float | None, new: float | None) -> str:
    if not old or new is None:
        return _ABSENT
    percent = np.round(100 * (new / old - 1), 1) + 0.0  # never −0.0
    return f"{percent:+.1f}".replace("-", "−")


def _state_before(before: Verdict, after: Verdict) -> str:
    also = " too" if before.names == after.names and len(before.names) == 1 else ""
    return f"Without the change, {state_outcome(before)}{also}."
