"""The cells of an .xlsx workbook as text, and what a look at its sheets would not show."""

import re
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mwrc.channels.cells import Row, trimmed
from mwrc.channels.file import ChannelFile, listing
from mwrc.user_input import plain_spaces

# XlsxWriter stores 0 for a formula, and sets one of these. openpyxl reports the first in any file.
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)""")
_CONTENT_TYPES, _MOST_TYPE_BYTES = "[Content_Types].xml", 2**20
_MAIN_TYPE = re.compile(r"(spreadsheetml|ms-excel)\.(sheet|template)(\.macroEnabled)?\.main\+xml")
_PART_NAME = re.compile(r"""PartName=["']/?([^"']*)""")
_HIDDEN = re.compile(rb"""hidden=["'](1|true)""")


@dataclass(eq=False)
class Sheet:
    title: str
    is_hidden: bool
    rows: list[Row] = field(default_factory=list)  # those that are not blank
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)  # counted from 0, as in `rows`
    formula_results: dict[int, list[Any]] = field(default_factory=dict)  # by column

    def warn_of_cells(self, rows: Sequence[int], columns: Sequence[int], file: ChannelFile) -> None:
        """Of these, which are read."""
        from openpyxl.utils import get_column_letter

        if self.is_hidden:
            file.warn(f": the sheet {self.title} is hidden, and was read all the same.")
        numbers = [str(row) for row in rows if row in self.hidden_rows]
        letters = [get_column_letter(at + 1) for at in sorted(self.hidden_columns & {*columns})]
        for noun, hidden in (("row", numbers), ("column", letters)):
            if hidden:
                plural, verb, past = ("s", "are", "were") if len(hidden) > 1 else ("", "is", "was")
                file.warn(
                    f", sheet {self.title}: {noun}{plural} {listing(hidden)} {verb} hidden, and "
                    f"{past} read all the same. Delete what is not to count, and unhide the rest."
                )
        # A program that does not recalculate on loading saves XlsxWriter's zeros as results.
        results = [result for at in {*columns} for result in self.formula_results.get(at, ())]
        if len(results) > 1 and set(results) == {0}:
            file.warn(
                f", sheet {self.title}: every formula for a gain gives 0. If they were never "
                "calculated, recalculate the workbook and save it."
            )


def main_part(archive: zipfile.ZipFile) -> str:
    """The member that lists a workbook's sheets. It is empty if the archive is no workbook."""
    members, names = archive.namelist(), ["xl/workbook.xml"]
    if _CONTENT_TYPES in members:
        with archive.open(_CONTENT_TYPES) as stream:
            tags = re.findall(r"<[^<>]*>", stream.read(_MOST_TYPE_BYTES).decode(errors="replace"))
        found = (_PART_NAME.search(tag) for tag in tags if _MAIN_TYPE.search(tag))
        names[:0] = [part[1] for part in found if part]
    return next((name for name in names if name in members), "")


def read_sheets(archive: zipfile.ZipFile, file: ChannelFile) -> list[Sheet]:
    """Those that are not blank."""
    from openpyxl import load_workbook

    stores_zeros = bool(_NOT_CALCULATED.search(archive.read(main_part(archive))))
    parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    hides_cells = any(map(_HIDDEN.search, parts))
    with file.path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
        results, formulas = (
            load_workbook(stream, read_only=True, data_only=only) for only in (True, False)
        )
        sheets = [_read(own, formulas[own.title], stores_zeros) for own in results.worksheets]
        if hides_cells:  # only a full load, which takes much more memory, tells which
            book = load_workbook(stream)
            for sheet in sheets:
                full = book[sheet.title]
                sheet.hidden_rows = {row for row, own in full.row_dimensions.items() if own.hidden}
                for span in full.column_dimensions.values():
                    if span.hidden and span.min and span.max:
                        sheet.hidden_columns.update(range(span.min - 1, span.max))
    return [sheet for sheet in sheets if sheet.rows]


def _read(results: Any, formulas: Any, stores_zeros: bool) -> Sheet:
    """A formula that was never calculated shows as itself."""
    from openpyxl.worksheet.cell_range import CellRange

    for view in (results, formulas):
        view.reset_dimensions()  # some programs state too few rows
    sheet = Sheet(results.title, is_hidden=results.sheet_state != "visible")
    spilled: dict[tuple[int, int], str] = {}  # only the first cell of an array formula holds it
    for row, pair in enumerate(zip(results.rows, formulas.rows, strict=True), start=1):
        texts = []
        for at, (result, formula) in enumerate(zip(*pair, strict=True)):
            value = result.value
            if formula.data_type == "f" and hasattr(array := formula.value, "ref"):
                text = getattr(array, "text", "=TABLE()")
                spilled |= dict.fromkeys(CellRange(array.ref).cells, text)
            if source := spilled.get((row, at + 1), formula.data_type == "f" and formula.value):
                if result.data_type == "n" and (value is None or (stores_zeros and value == 0)):
                    value = source
                sheet.formula_results.setdefault(at, []).append(value)
            texts.append("" if value is None else plain_spaces(str(value)).strip())
        if cells := trimmed(texts):
            sheet.rows.append((row, cells))
    return sheet
