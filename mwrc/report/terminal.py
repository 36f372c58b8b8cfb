"""Answers as plain text."""

import textwrap
from collections.abc import Mapping
from typing import Any

_WIDTH = 100


def as_text(name: str, answer: Mapping[str, Any], beside: Mapping[str, Any] | None = None) -> str:
    """`answer` is what `answer.state` writes as JSON. `beside` is from `comparison.compare`."""
    blocks = [_wrapped(f"Study {name}: {' '.join(answer['verdict'])}")]
    if beside:
        blocks.append([*_wrapped(beside["sentence"]), *_in_columns(beside)])
    changes = _items([*answer["changes"], *answer["break_even"]])
    if changes or answer["search"]:
        blocks.append(["What would change it:", *changes, *_wrapped(answer["search"])])
    if answer["remarks"]:
        blocks.append(["Bear in mind:", *_items(answer["remarks"])])
    blocks.append([*_in_columns(answer["table"]), *_wrapped(answer["table_note"])])
    if (by_node := answer["by_node"]) and any(by_node["best"]):
        best = [
            row for row, is_best in zip(by_node["rows"], by_node["best"], strict=True) if is_best
        ]
        blocks.append([*_in_columns(by_node | {"rows": best}), *_wrapped(answer["by_node_note"])])
    return "\n\n".join(map("\n".join, blocks)) + "\n"


def sweep_as_text(name: str, answer: Mapping[str, Any]) -> str:
    """`answer` is what `sweep_answer.state` writes as JSON."""
    lines = [*_wrapped(f"Sweep {name}: {' '.join(answer['verdict'])}"), *_items(answer["where"])]
    if answer["remarks"]:
        lines += ["", "Bear in mind:", *_items(answer["remarks"])]
    return "\n".join(lines) + "\n"


def _items(sentences: list[str]) -> list[str]:
    return [line for text in sentences for line in _wrapped(text, "- ", "  ")]


def _in_columns(table: Mapping[str, Any]) -> list[str]:
    rows = [table["titles"], table["units"], *table["rows"]]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([a.ljust(first), *map(str.rjust, rest, widths)]) for a, *rest in rows]


def _wrapped(text: str, first: str = "", others: str = "") -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, initial_indent=first, subsequent_indent=others, break_on_hyphens=False
    )
