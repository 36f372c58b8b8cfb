"""A changed study's efficiencies, beside those without the change."""

from typing import Any

import numpy as np

from mwrc.contest.verdict import Verdict
from mwrc.table import Table
from mwrc.wording.numbers import prefixed, three_digits
from mwrc.wording.schemes import label
from mwrc.wording.verdict import NOTHING_MOVED, TWO_MEASURES, state_before

_ABSENT = "–"


def compare(before: Table, after: Table) -> dict[str, Any]:
    """Each has a row for each of its schemes, by falling GEE."""
    column, unit = "gee", "bit/Hz/J"
    if "gee_bit_per_joule" in before and "gee_bit_per_joule" in after:
        column, unit = "gee_bit_per_joule", "bit/J"
    size, unit = prefixed(max(before[column].max(), after[column].max()), unit)
    old, new = (dict(zip(own.scheme, own[column] / size, strict=True)) for own in (before, after))
    rows = []
    for scheme in new | old:
        cells = [three_digits(own[scheme]) if scheme in own else _ABSENT for own in (old, new)]
        change = _ABSENT
        if old.get(scheme) and scheme in new:
            percent = np.round(100 * (new[scheme] / old[scheme] - 1), 1) + 0.0  # never −0.0
            change = f"{percent:+.1f}".replace("-", "−")
        rows.append([label(scheme), *cells, change])
    sentences = [state_before(Verdict.of(before), Verdict.of(after))]
    if old == new:
        sentences.append(NOTHING_MOVED)
    if before.long_term[0] != after.long_term[0]:
        sentences.append(TWO_MEASURES)
    return {
        "sentence": " ".join(sentences),
        "titles": ["Scheme", "GEE before", "GEE after", "Change"],
        "units": ["", f"({unit})", f"({unit})", "(%)"],
        "rows": rows,
    }
