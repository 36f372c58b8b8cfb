"""Rows of cells as CSV or LaTeX."""

import csv
import io
from collections.abc import Iterable, Sequence

_LATEX_ESCAPES = {ord(sign): f"\\{sign}" for sign in "%&#_${}"}


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_latex(alignment: str, rows: Sequence[Sequence[str]], header_rows: int = 1) -> str:
    lines = [" & ".join(row) + r" \\" for row in rows]
    lines.insert(header_rows, r"\hline")
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", *lines, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def escaped(text: str) -> str:
    return text.translate(_LATEX_ESCAPES)
