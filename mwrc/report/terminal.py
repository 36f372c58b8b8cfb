"""A study's answer as plain text."""

import textwrap
from collections.abc import Mapping
from typing import Any

_WIDTH = 100


def as_text(name: str, answer: Mapping[str, Any]) -> str:
    """`answer` is what `answer.state` writes as JSON."""
    table = answer["table"]
    rows = [table["titles"], table["units"], *table["rows"]]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([a.ljust(first), *map(str.rjust, rest, widths)]) for a, *rest in rows]
    sentences = _wrapped(f"Study {name}: {' '.join(answer['sentences'])}")
    return "\n".join([*sentences, "", *lines, *_wrapped(answer["table_note"]), ""])


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, break_on_hyphens=False)
