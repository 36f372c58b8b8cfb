"""Find the rows in which a spreadsheet sums up its other rows."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from mwrc.channels.cells import Row
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex

_EXTREMES = "min|max|minimum|maximum"
# pyarrow reads this pattern too.
LABEL = (
    rf"(.* )?(sub)?totals?|(overall |column )?({_EXTREMES}|sum|mean|average|avg|median|count"
    r"|std|stdev|std\.? dev|standard deviation|summe|gesamt|mittelwert|durchschnitt|somme"
    r"|moyenne|suma|promedio|totale)( (of|over|all) .*| ?[(\[].*| values?| gains?)?"
)
_LABEL = re.compile(LABEL, re.ASCII)


class Label(NamedTuple):
    row: int
    text: str
    is_unambiguous: bool  # unlike a site named Max, or "average" as a note behind the gains


def label_of(row: Row, gain_columns: Collection[int], users: Collection[int] = ()) -> Label | None:
    for column, cell in enumerate(row[1]):
        if column in users:  # one may be called Max
            continue
        if column not in gain_columns and _LABEL.fullmatch(word := cell.strip(" \t:.*=").lower()):
            is_row_name = column < min(gain_columns) and not re.fullmatch(_EXTREMES, word)
            return Label(row[0], cell.strip(), is_row_name or word in ("total", "subtotal", "sum"))
    return None


def summary_rows(rows: RealOrComplex, labels: Mapping[int, Label], file: ChannelFile) -> list[int]:
    """The rows to leave out: those with both the label and the numbers of a summary."""
    if len(labels) == len(rows):  # a column that says what kind of value each channel is
        return []
    others = np.delete(rows, list(labels), axis=0) if labels else rows
    left_out = []
    with np.errstate(all="ignore"):
        statistics = np.array([_statistics(column) for column in others.T if labels]).T
        for index, label in labels.items():
            subject = f", row {label.row} ({label.text!r:.40})"
            row, blank = rows[index], np.isnan(rows[index])
            if any(np.all(blank | np.isclose(row, its, 5e-3, 0)) for its in statistics):
                left_out.append(index)
                file.warn(f"{subject} sums up the other rows, and was left out.")
            elif label.is_unambiguous:
                raise file.error(
                    f"{subject} looks like a summary. Delete it or, if it is a channel, rename it."
                )
        if len(others) > 2 and _is_unlabelled_sum(others):
            file.warn(
                ": the last channel is the sum of those above it. "
                "If it is a total, delete that row."
            )
    return left_out


def _statistics(column: RealOrComplex) -> list[Any]:
    """As a spreadsheet has them, without the missing gains."""
    known = column if np.isnan(column).all() else column[~np.isnan(column)]
    count, spread = len(known), known.std()
    usual = (np.sum, np.mean, np.median, np.min, np.max)
    sample_spread = spread * np.sqrt(count / max(count - 1, 1))
    return [*(of(known) for of in usual), spread, sample_spread, count]


def _is_unlabelled_sum(rows: RealOrComplex) -> bool:
    last = rows[-1]
    return bool(np.any(np.isfinite(last) & (last != 0))) and np.allclose(
        np.nansum(rows[:-1], axis=0), last, 1e-4, 0
    )
