"""The text of one formula as a tree, and errors that point into the text."""

import ast
import re
import warnings
from dataclasses import dataclass
from itertools import accumulate

from mwrc.user_input import InputError

MAX_LENGTH, MAX_DEPTH = 500, 20  # characters, and brackets inside each other
MAX_OPERATIONS = 100
_SHOWN = 100  # characters of a formula in a message
_CUT = "Inside {…} or […], YAML cuts a formula at a comma. Put it in quotes."
_INSTEAD = {
    "^": "Write ** for a power.",
    "≤": "Write <=.",
    "→": "Write ->.",
    "−": "Write the minus sign as -.",
    "·": "Write * for a product.",
    "×": "Write * for a product.",
}


class SchemeError(InputError):
    """A fault in a written scheme. `place` has the keys that lead to it."""

    def __init__(self, place: str, problem: str) -> None:
        super().__init__(f"{place}: {problem}" if place else problem)
        self.place, self.problem = place, problem


@dataclass(frozen=True)
class Text:
    """A formula, and where it stands in its scheme."""

    place: str
    written: str

    def fault(self, problem: str, at: ast.expr | int | None = None) -> SchemeError:
        """`at` is a part of its tree, or a character's place."""
        start, end = (at, at + 1) if isinstance(at, int) else (0, 0)
        if isinstance(at, ast.expr):
            start, end = at.col_offset, at.end_col_offset or at.col_offset
        first = max(min(start - _SHOWN // 2, len(self.written) - _SHOWN), 0)
        shown = "".join(c if c.isprintable() else "?" for c in self.written[first : first + _SHOWN])
        lines = [problem, f"    {shown}"]
        if end > start:
            lines.append("    " + " " * (start - first) + "^" * (min(end, first + _SHOWN) - start))
        return SchemeError(self.place, "\n".join(lines))

    def tree(self, code: str | None = None) -> ast.expr:
        """Python's parser reads it, or `code`, whose characters stand in the same places."""
        self._check_characters()
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(code or self.written, mode="eval").body
        except SyntaxError as error:
            raise self.fault(
                f"cannot be read. {self._likely_fix()}", max((error.offset or 1) - 1, 0)
            ) from None

    def _check_characters(self) -> None:
        written = self.written
        if len(written) > MAX_LENGTH:
            raise self.fault(
                f"has {len(written):,} characters; the maximum is {MAX_LENGTH}. Use where."
            )
        if odd := re.search(r"[^\w .,+\-*/()\[\]<>=]", written, re.ASCII):
            fix = _INSTEAD.get(odd[0], "Formulas have letters, numbers, brackets and + - * / **.")
            raise self.fault(f"has the character {odd[0]!r}. {fix}", odd.start())
        depths = [0, *accumulate((c in "([") - (c in ")]") for c in written)]
        if max(depths) > MAX_DEPTH:
            raise self.fault(f"has more than {MAX_DEPTH} brackets inside each other. Use where.")
        if len(re.findall(r"\*\*|[-+*/]", written)) > MAX_OPERATIONS:
            raise self.fault(
                f"has too many operations; the maximum is {MAX_OPERATIONS}. Use where."
            )
        if depths[-1] or min(depths) < 0:
            may_be_cut = re.search(r"\b(min|max)\b", written)
            raise self.fault(
                f"has brackets that do not match. {_CUT if may_be_cut else ''}".strip()
            )

    def _likely_fix(self) -> str:
        if re.search(r"\b\d+ *[A-Za-df-z(]|[)\]] *[\w(]|\w +[xy]\[", self.written):
            return "Write * between two factors."
        if re.search(r"(?<![<>=])=", self.written):
            return "A constraint has <= between its flows and its formula."
        return "Check the operators. Words such as in, is, or and lambda cannot be names."
