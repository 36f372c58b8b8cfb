"""Tables that pyarrow reads: parquet, and large text files.

Reading fast refuses nothing. At anything but plain numbers beside plain text it returns None, and
the table is read cell by cell.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mwrc.channels.alignment import Layout
from mwrc.channels.cells import Row, cell_at, is_number
from mwrc.channels.file import MAX_CHANNELS, ChannelFile
from mwrc.channels.gains import Selection
from mwrc.channels.summaries import LABEL
from mwrc.channels.tables import CellTable, from_table
from mwrc.channels.text_layout import split
from mwrc.model.arrays import Floats

_SUMMARY = rf"^\W*({LABEL})\W*$"


def from_parquet(file: ChannelFile) -> Selection:
    import pyarrow.parquet as pq

    def rows() -> Iterator[Row]:
        cells = (
            ["" if value is None else str(value) for value in row]
            for batch in parquet.iter_batches()
            for row in zip(*(column.to_pylist() for column in batch.columns), strict=True)
        )
        return enumerate(cells, start=1)

    # The file stays open for as long as its table, which may be asked for a faulty cell.
    parquet = pq.ParquetFile(file.path, page_checksum_verification=True, pre_buffer=False)
    file.check_count(parquet.metadata.num_rows)
    table = CellTable(
        parquet.schema_arrow.names,
        rows,
        commas_may_group=False,
        read_fast=lambda columns: _plain_numbers(parquet.iter_batches(use_threads=False), columns),
    )
    return from_table(table, file)


def plain_text(
    path: Path, layout: Layout, first_lines: Sequence[str], columns: Sequence[int]
) -> Floats | None:
    import pyarrow as pa
    from pyarrow import csv

    delimiter, names = layout.delimiter, [str(column) for column in range(len(layout.header))]
    rows = [split(line, delimiter) for line in first_lines[layout.skipped :]]
    has_commas = any("," in cell_at(cells, column) for cells in rows for column in columns)
    if has_commas and delimiter == ",":
        return None
    # Also a quotation mark, a line break or a comment mark.
    irregular, numbers = rf'{_SUMMARY}|["\n\r]|^\W*([#%!]|//)', set(columns)
    if delimiter == " ":  # any other blank, or a number among texts, may be a sign of a shift
        irregular += r"|^$|[^ -~]|^[-+]?([\d.,]+(e[-+]?\d+)?|inf|infinity)(db)?$"
        numbers |= {at for cells in rows[:1] for at, cell in enumerate(cells) if is_number(cell)}
        numbers -= {layout.note_column}
    types = {name: pa.float64() if int(name) in numbers else pa.binary() for name in names}
    try:
        batches = csv.open_csv(
            pa.OSFile(str(path)),
            csv.ReadOptions(skip_rows=layout.skipped, column_names=names, use_threads=False),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            csv.ConvertOptions(
                column_types=types, null_values=[], decimal_point="," if has_commas else "."
            ),
        )
        return _plain_numbers(batches, columns, irregular)
    except pa.ArrowInvalid:
        return None


def _plain_numbers(
    batches: Iterable[Any], columns: Sequence[int], irregular: str = _SUMMARY
) -> Floats | None:
    """The columns at `columns` of pyarrow's batches, unless a text in the others is `irregular`."""
    import pyarrow as pa
    import pyarrow.compute as pc

    blocks, count = [np.empty((0, len(columns)))], 0
    for batch in batches:
        for at, column in enumerate(batch.columns):
            kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
            if at in columns and not re.fullmatch(r"double|float|u?int\d+", str(column.type)):
                return None
            if re.fullmatch("(large_)?string(_view)?|binary", str(kind)):
                text = column.cast(pa.large_binary())
                if pc.any(pc.match_substring_regex(text, irregular, ignore_case=True)).as_py():
                    return None
        # Unlike to_numpy, this does not load pandas.
        blocks.append(batch.select(columns).to_tensor(null_to_nan=True).to_numpy())
        if (count := count + batch.num_rows) > MAX_CHANNELS:
            break  # enough for the caller to refuse
    return np.concatenate(blocks)
