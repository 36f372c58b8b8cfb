"""The numbers in a table's cells, as people and programs write them."""

import cmath
import math
import re
from array import array
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from mwrc.channels.gains import RealOrComplex
from mwrc.user_input import InputError

Row: TypeAlias = tuple[int, Sequence[str]]  # its number in the file, and its cells
_UNSIGNED = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?"
_REAL = re.compile(rf"[+-]?(?:{_UNSIGNED}|inf|infinity)", re.ASCII | re.IGNORECASE)
_COMPLEX = re.compile(
    rf"(\()? *([+-]?{_UNSIGNED} *[+-]-? *|[+-]?){_UNSIGNED}(?:[ij]|im)(?(1) *\))",
    re.ASCII | re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def number(cell: str, in_db: bool = False) -> float | complex:
    """NaN if the cell holds none."""
    text = cell.strip().replace("−", "-")
    if in_db:
        text = text.removesuffix("dB").strip()
    if _REAL.fullmatch(text):
        return float(text.replace(",", "."))
    if _COMPLEX.fullmatch(text):
        text = re.sub("im?", "j", text.lower().replace(" ", "").replace(",", "."))
        return complex(text.replace("+-", "-").replace("--", "+"))
    return math.nan


def is_number(cell: str) -> bool:
    return not cmath.isnan(number(cell, in_db=True))


def count_numbers(cells: Sequence[str]) -> int:
    return sum(map(is_number, cells))


def trimmed(cells: Sequence[str]) -> Sequence[str]:
    """Without the empty cells at the end."""
    return cells[: max((at + 1 for at, cell in enumerate(cells) if cell.strip()), default=0)]


def cell_at(cells: Sequence[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


class CellReader:
    """Reads some columns, and refuses a table whose cells contradict each other's notation."""

    def __init__(self, path: Path, header: Sequence[str], in_db: dict[int, bool]) -> None:
        self._path, self._header, self._in_db = path, header, in_db
        self._first: dict[str, str] = {}  # the first cell in each notation

    def read(self, rows: Iterable[Row]) -> RealOrComplex:
        parts, first = array("d"), self._first
        for row, cells in rows:
            for place, in_db in self._in_db.items():
                text = cell_at(cells, place)
                value = number(text, in_db)
                parts.extend((value.real, value.imag))
                if cmath.isnan(value):
                    continue
                for notation, is_used in (
                    ("point", "." in text),
                    ("comma", "," in text),
                    ("decimal comma", "," in text and not _THOUSANDS.fullmatch(text.strip())),
                    ("complex" if isinstance(value, complex) else "real", value != 0),
                ):
                    if is_used and notation not in first:
                        first[notation] = f"row {row}, column {self._header[place]}: {text!r:.40}"
        numbers = np.frombuffer(parts, np.complex128).reshape(-1, len(self._in_db))
        return numbers if "complex" in first else numbers.real

    def check(self, commas_may_group: bool, are_coefficients: bool) -> None:
        first = self._first
        if "comma" in first and (
            "point" in first or (commas_may_group and "decimal comma" not in first)
        ):
            other = f" ({first['point']} has a point)" if "point" in first else ""
            raise InputError(
                f"{self._path}, {first['comma']} could have a decimal comma or a thousands "
                f"separator{other}. Use one decimal mark throughout, and no thousands separators."
            )
        if "complex" in first and "real" in first and not are_coefficients:
            raise InputError(
                f"{self._path}, {first['real']} is real, but {first['complex']} is complex. "
                "If all are coefficients, add `values: coefficient`."
            )
