"""An answer's words as plain text."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from mwrc.answers.words import Block, Column

_WIDTH, _GAP = 100, "   "
_AS_TYPED = str.maketrans("−–", "--")  # so that a value can be pasted, on any terminal
_GLUE = "\0"


def as_text(title: str, blocks: Iterable[Block]) -> str:
    return "".join(in_pieces(title, blocks))


def in_pieces(title: str, blocks: Iterable[Block]) -> Iterator[str]:
    """Each block as soon as it is there."""
    for place, block in enumerate(filter(None, blocks)):
        if place == 0:
            block = replace(block, sentences=[f"{title}:", *block.sentences])
        lines = _wrapped(" ".join(block.sentences))
        lines += (line for item in block.items for line in _wrapped(item, "- ", "  "))
        lines += [*_in_columns(block.table), *_wrapped(" ".join(block.notes))]
        yield ("\n" if place else "") + "\n".join(lines).translate(_AS_TYPED) + "\n"


def _in_columns(table: list[Column]) -> list[str]:
    """A table without titles is a list, and is indented."""
    if not table:
        return []
    groups = [_under_one_title(list(own)) for _, own in groupby(table, lambda c: c.title or id(c))]
    lines = [_GAP.join(cells).rstrip() for cells in zip(*groups, strict=True)]
    indent = "" if lines[0] else "  "
    return [indent + line for line in lines if line]


def _under_one_title(columns: list[Column]) -> list[str]:
    """Lines of one width: the title, the subtitles and the rows."""
    align = str.rjust if columns[0].is_numeric else str.ljust
    padded = []
    for column in columns:
        cells = [column.subtitle, *column.cells]
        padded.append([align(cell, max(map(len, cells))) for cell in cells])
    lines = [columns[0].title, *(_GAP.join(cells) for cells in zip(*padded, strict=True))]
    return [align(line, max(map(len, lines))) for line in lines]


def _wrapped(text: str, first: str = "", others: str = "") -> list[str]:
    glued = re.sub(r"(?<=\d) (?=%|dB|\S*bit/|\S?W\b)", _GLUE, text)  # a number keeps its unit
    lines = textwrap.wrap(
        glued, _WIDTH, initial_indent=first, subsequent_indent=others, break_on_hyphens=False
    )
    return [line.replace(_GLUE, " ") for line in lines]
