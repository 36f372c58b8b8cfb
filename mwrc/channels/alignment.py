"""Whether the cells of a row stand below their own names.

Between spaces, an empty cell vanishes and a name of two words counts twice, so gains may shift.
The types of a row's cells show whether they can have. They are written as a string with a letter
for each cell, so `Room 12 0.5 NA` is TEXT + WHOLE + NUMBER + EMPTY.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from mwrc.channels.cells import is_number, trimmed
from mwrc.channels.file import ChannelFile, plain_name

TEXT, WHOLE, NUMBER, EMPTY = "t", "w", "n", "-"  # WHOLE has no sign; NUMBER is any other number
_NUMERIC = WHOLE + NUMBER
_NUMBERED_NAME = TEXT + WHOLE  # such as Room 12
_NO_VALUE = re.compile(r"|na|nan|#?n/a|#.*[!?]|none|null|[-\u2013\u2014?]+", re.IGNORECASE)
_NOTE = re.compile(r"(.*_)?(note|comment|remark|description)s?")
_COUNTER = re.compile(r"(.*_)?([ikn]|id|idx|index|no|nr|num|number|row|run|seed|trial|draw|sample)")
_CAPTION = re.compile(r".*[:=]|col(umn)?s|fields|format|header", re.IGNORECASE)
_AMBIGUOUS_MARK = (
    ": the mark before the names could head the first column. If it does, replace it with a name. "
    "If not, delete it."
)


@dataclass(frozen=True)
class Layout:
    header: Sequence[str]
    delimiter: str
    skipped: int  # lines above the numbers
    columns: Sequence[int]  # of the gains
    units: Sequence[str] = ()
    has_header: bool = True
    has_row_names: bool = False
    is_indented: bool = False  # so that a row's first cell may be empty
    spaces: int | None = None  # in each row, if none of them is padding

    def with_first_column(self, name: str) -> "Layout":
        columns = [at + 1 for at in self.columns]
        return replace(self, header=[name, *self.header], columns=columns, units=["", *self.units])

    @property
    def after_gains(self) -> int:
        return max(self.columns) + 1

    @property
    def note_column(self) -> int | None:
        """The first column after the gains whose name says that it holds text."""
        later = range(self.after_gains, len(self.header))
        return next((at for at in later if _NOTE.fullmatch(plain_name(self.header[at]))), None)

    def has_gains(self, types: str) -> bool:
        return len(types) >= self.after_gains and all(types[at] in _NUMERIC for at in self.columns)

    def filled(self, types: str) -> str:
        """With a number for each missing gain."""
        return "".join(
            NUMBER if own == EMPTY and at in self.columns else own for at, own in enumerate(types)
        )


def cell_types(cells: Sequence[str]) -> str:
    return "".join(map(_type, cells))


def _type(cell: str) -> str:
    if cell.isdigit():
        return WHOLE
    if is_number(cell) or cell in ("dB", "dBm"):  # a unit must not pass for a note
        return NUMBER
    return EMPTY if _NO_VALUE.fullmatch(cell) else TEXT


def are_row_numbers(names: Sequence[str]) -> bool:
    counted = [str(number) for number in range(len(names) + 1)]
    return len(names) > 1 and names in (counted[1:], counted[:-1])


def first_shifted(layout: Layout, rows: Collection[str]) -> str | None:
    """Of these rows of types, the first that could hold other gains than those below the names."""
    width, after, note = len(layout.header), layout.after_gains, layout.note_column
    others = [at for at in range(after) if at not in layout.columns]
    # Where a row's numbers end, at the earliest and the latest. One without gains is refused later.
    ends = {
        row: [len(row) - len(row[after:].lstrip(run)) for run in (_NUMERIC, _NUMERIC + EMPTY)]
        for row in filter(layout.has_gains, rows)
    }
    longest = max((end for end, _ in ends.values()), default=0)
    shortest = min([note or width, *(latest for _, latest in ends.values())])
    in_full_rows = {end for row, (end, _) in ends.items() if len(row) >= width}
    # Two names may be the words of one, and a lone name may have no cell below it.
    has_spare_name = len(others) > 1 or any(
        layout.is_indented or _CAPTION.fullmatch(layout.header[at]) for at in others
    )
    for row, (end, latest) in ends.items():
        has_numbered_name = _NUMBERED_NAME in row[:after]
        if len(row) == width:
            is_ambiguous = has_numbered_name and end > shortest
        else:
            ends_as_expected = end in (note, width) or (
                end in in_full_rows and (len(others) < 2 or end == width - 1)
            )
            is_ambiguous = (
                latest < longest  # the number that it lacks may be a gain
                or (end > after and (has_numbered_name or (len(row) > width and end != note)))
                or (has_spare_name and row[others[-1]] != TEXT and not ends_as_expected)
            )
        if is_ambiguous:
            return row
    return None


def with_or_without_mark(layout: Layout, rows: list[list[str]], file: ChannelFile) -> Layout:
    """A lone # before the names is a comment mark, unless the rows show that it heads a column."""
    named, first, after = layout.with_first_column("#"), min(layout.columns), layout.after_gains
    starts, all_types = [cells[0] for cells in rows], list(map(cell_types, rows))
    is_a_counter = bool(_COUNTER.fullmatch(plain_name(layout.header[0])))
    is_index = are_row_numbers(starts) and not is_a_counter
    if not (types := list(filter(named.has_gains, all_types))):
        if is_index and first == 0 and NUMBER in all_types[0]:
            file.warn(f"{_AMBIGUOUS_MARK} It was read as a comment mark.")
        return layout

    # Do the rows fit only one of the two?
    are_wider = any(len(row) > len(trimmed(layout.header)) for row in types)
    if are_wider and layout.delimiter != " ":
        return named
    if all(any(row[at] == TEXT for at in layout.columns) for row in types):
        return named if are_wider or layout.note_column or types[0][0] == WHOLE else layout
    if any(row[0] not in (WHOLE, TEXT) for row in types):
        return layout
    has_number_as_note = layout.note_column == after
    if are_wider and (first_shifted(layout, types) or not any(map(layout.has_gains, types))):
        could_end_in_a_seed = all(row[after] == WHOLE for row in types) and not has_number_as_note
        return layout if could_end_in_a_seed and not is_index else named

    # They fit both. Would a comment mark make an index the first gain, or a gain the note?
    has_index_as_gain = (is_index and first == 0) or _gains_start_later(layout, types)
    if has_index_as_gain and has_number_as_note:
        return named
    if has_index_as_gain or has_number_as_note:
        raise file.error(_AMBIGUOUS_MARK)
    counts = [int(start) for start in starts if start.isdecimal()]
    could_be_index = counts == sorted(set(counts)) and len(counts) > (0 if first else 2)
    has_its_name = is_a_counter and first == 1 and any(row[1] == NUMBER for row in types)
    if could_be_index and not has_its_name:
        file.warn(f"{_AMBIGUOUS_MARK} It was read as a comment mark.")
    return layout


def warn_of_numbered_names(layout: Layout, rows: list[list[str]], file: ChannelFile) -> None:
    """Rows like `Room 12 0.5 …` line up by chance if a later name has two words, or no cell."""
    types, first = list(filter(layout.has_gains, map(cell_types, rows))), min(layout.columns)
    if _gains_start_later(layout, types) and any(_NUMBERED_NAME in t[: first + 1] for t in types):
        file.warn(
            f": the whole numbers below {layout.header[first]} were read as gains. If a name "
            "before them has several words, put quotation marks around it."
        )


def _gains_start_later(layout: Layout, rows: Sequence[str]) -> bool:
    """Whether the column after the gains is written like them, and the first of them is not."""
    first, after = min(layout.columns), layout.after_gains
    return all(row[first] == WHOLE for row in rows) and any(
        NUMBER in row[first:after] and row[after : after + 1] == NUMBER for row in rows
    )
