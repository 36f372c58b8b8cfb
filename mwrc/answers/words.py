"""An answer in words, before it becomes text or HTML."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Column:
    title: str  # neighbours with the same title share it
    cells: list[str]
    subtitle: str = ""
    is_numeric: bool = False


@dataclass(frozen=True)
class Block:
    """It answers one question. Its parts are shown in this order."""

    sentences: list[str] = field(default_factory=list)
    items: list[str] = field(default_factory=list)
    table: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    bold_rows: list[int] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.sentences or self.items or self.table or self.notes)


@dataclass(frozen=True)
class Words:
    title: str
    blocks: list[Block]  # the first has the verdict
    # Only pages show the rest.
    conditions: str = ""
    details: dict[str, list[Block]] = field(default_factory=dict)  # by their place on the page
    summary: dict[str, str] = field(default_factory=dict)  # its row on the index, by heading

    def as_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False, indent=1) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "Words":
        def as_blocks(stored: list[dict[str, Any]]) -> list[Block]:
            for block in stored:
                block["table"] = [Column(**column) for column in block["table"]]
            return [Block(**block) for block in stored]

        stored = json.loads(text)
        details = {place: as_blocks(own) for place, own in stored["details"].items()}
        return cls(**stored | {"blocks": as_blocks(stored["blocks"]), "details": details})


def columns_of(titles: list[str], rows: list[list[str]], are_numeric: bool = False) -> list[Column]:
    """From rows. The first column has their names."""
    return [
        Column(title, list(cells), is_numeric=are_numeric and at > 0)
        for at, (title, *cells) in enumerate(zip(titles, *rows, strict=True))
    ]
