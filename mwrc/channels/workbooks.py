"""The sheets of an .xlsx workbook as tables."""

import warnings
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any

from mwrc.channels import tables
from mwrc.channels.arrays import from_arrays
from mwrc.channels.cells import Row, trimmed
from mwrc.channels.file import ADD_COLUMNS, ChannelFile, listing
from mwrc.channels.gains import Selection
from mwrc.user_input import plain_spaces

MAX_UNPACKED_BYTES = 100_000_000


def from_workbook(archive: zipfile.ZipFile, file: ChannelFile) -> Selection:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise file.error(
            f"unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
            "Save the sheet as CSV."
        )
    sheets = {title: rows for title, rows in _sheets(file) if rows}
    counts = {
        title: [file.count_in(cells) for _, cells in rows[: tables.HEADER_WITHIN]]
        for title, rows in sheets.items()
    }
    most = max(map(max, counts.values()), default=0)
    titles = [title for title in sheets if most in counts[title]]
    if not most or isinstance(file.uplink, str):
        return _from_headerless_sheets(sheets, file)
    rows, at = sheets[titles[0]], counts[titles[0]].index(most)
    header, body = rows[at][1], rows[at + 1 :]
    columns = tables.gain_columns(header, file)
    if len(titles) > 1:
        raise file.error(f"has channels in the sheets {listing(titles)}. Keep one.")
    tables.refuse_gains_above(rows[:at], file)
    units = body.pop(0)[1] if body and tables.is_units(body[0][1], columns) else ()
    found = tables.from_table(tables.CellTable(header, body.__iter__, units), file)
    return found._replace(origin=f"{found.origin} of the sheet {titles[0]}")


def _from_headerless_sheets(sheets: dict[str, list[Row]], file: ChannelFile) -> Selection:
    """A sheet of nothing but numbers is an array, with the sheet's name."""
    arrays = []
    for title, placed in sheets.items():
        margin = min(next(at for at, cell in enumerate(row) if cell) for _, row in placed)
        rows: list[Row] = [(row, cells[margin:]) for row, cells in placed]
        width = max(len(cells) for _, cells in rows)
        if (header := tables.numbered_header(rows[0][1])) and len(header) == width:
            arrays.append(tables.as_array(title, tables.CellTable(header, rows.__iter__), file))
    if arrays and (len(arrays) == len(sheets) or isinstance(file.uplink, str)):
        return from_arrays(arrays, file)
    held = " ".join(
        f"The sheet {title} has {len(rows):,} rows, with the columns {listing(_names(rows))}."
        for title, rows in list(sheets.items())[:10]
    )
    raise file.error(f"has no column {file.names[0]}. {held} {ADD_COLUMNS}")


def _names(rows: list[Row]) -> Sequence[str]:
    """The first of the fullest rows, which is the header if there is one."""
    return max(([cell for cell in cells if cell] for _, cells in rows[:20]), key=len)


def _sheets(file: ChannelFile) -> list[tuple[str, list[Row]]]:
    from openpyxl import load_workbook

    with file.path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
        results, formulas = (
            load_workbook(stream, read_only=True, data_only=only) for only in (True, False)
        )
        return [
            (sheet.title, list(_rows(sheet, formulas[sheet.title]))) for sheet in results.worksheets
        ]


def _rows(results: Any, formulas: Any) -> Iterator[Row]:
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some programs state too few rows
    for row, pair in enumerate(zip(results.rows, formulas.rows, strict=True), start=1):
        if cells := trimmed([_text(*cell) for cell in zip(*pair, strict=True)]):
            yield row, cells


def _text(result: Any, formula: Any) -> str:
    """A formula that was never calculated shows as itself, so that its row is not blank."""
    value = formula.value if result.value is None and result.data_type == "n" else result.value
    return "" if value is None else plain_spaces(str(value)).strip()
