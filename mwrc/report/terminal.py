"""A study's answer as plain text."""

import textwrap
from collections.abc import Mapping
from typing import Any

_WIDTH = 100


def as_text(name: str, answer: Mapping[str, Any]) -> str:
    """`answer` is what `answer.state` writes as JSON."""
    lines = [*_wrapped(f"Study {name}: {' '.join(answer['sentences'])}"), ""]
    for table, note in (("table", "table_note"), ("by_node", "by_node_note")):
        if answer[table]:
            lines += [*_in_columns(answer[table]), *_wrapped(answer[note]), ""]
    return "\n".join(lines)


def _in_columns(table: Mapping[str, Any]) -> list[str]:
    rows = [table["titles"], table["units"], *table["rows"]]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([a.ljust(first), *map(str.rjust, rest, widths)]) for a, *rest in rows]


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, break_on_hyphens=False)
