"""The fast way through a large table, with pyarrow.

It refuses nothing. At anything but plain numbers beside plain text it returns None, and the table
is read cell by cell.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mwrc.model.arrays import Floats
from mwrc.settings.channel_files.cells import cell_at
from mwrc.settings.channel_files.request import MAX_CHANNELS
from mwrc.settings.channel_files.summaries import LABEL
from mwrc.settings.channel_files.text_layout import Layout, split

_SUMMARY = rf"^\W*({LABEL})\W*$"


def plain_text(
    path: Path, layout: Layout, first_lines: Sequence[str], places: Sequence[int]
) -> Floats | None:
    import pyarrow as pa
    from pyarrow import csv

    delimiter, names = layout.delimiter, [str(place) for place in range(len(layout.header))]
    rows = (split(line, delimiter) for line in first_lines[layout.skipped :])
    has_commas = any("," in cell_at(cells, place) for cells in rows for place in places)
    if has_commas and delimiter == ",":
        return None
    types = {name: pa.float64() if int(name) in places else pa.binary() for name in names}
    # Also a quotation mark, a line break, a comment mark and, between spaces, any other blank.
    doubtful = rf'{_SUMMARY}|["\n\r]|^\W*([#%!]|//)' + r"|^$|[^ -~]" * (delimiter == " ")
    try:
        batches = csv.open_csv(
            pa.OSFile(str(path)),
            csv.ReadOptions(skip_rows=layout.skipped, column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            csv.ConvertOptions(
                column_types=types, null_values=[], decimal_point="," if has_commas else "."
            ),
        )
        return plain_numbers(batches, places, doubtful)
    except pa.ArrowInvalid:
        return None


def plain_numbers(
    batches: Iterable[Any], places: Sequence[int], doubtful: str = _SUMMARY
) -> Floats | None:
    """The columns at `places` of pyarrow's batches, unless a text in the others is `doubtful`."""
    import pyarrow as pa
    import pyarrow.compute as pc

    blocks, count = [np.empty((0, len(places)))], 0
    for batch in batches:
        for place, column in enumerate(batch.columns):
            kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
            if place in places and not re.fullmatch(r"double|float|u?int\d+", str(column.type)):
                return None
            if re.fullmatch("(large_)?string(_view)?|binary", str(kind)):
                text = column.cast(pa.large_binary())
                if pc.any(pc.match_substring_regex(text, doubtful, ignore_case=True)).as_py():
                    return None
        # Unlike to_numpy, this does not load pandas.
        blocks.append(batch.select(places).to_tensor(null_to_nan=True).to_numpy())
        if (count := count + batch.num_rows) > MAX_CHANNELS:
            break  # enough for the caller to refuse
    return np.concatenate(blocks)
