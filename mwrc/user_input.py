"""What every reader of users' files needs: decoding, and errors that say what to do."""

import codecs
from collections.abc import Callable, Collection, Iterable
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

_CLOSE = 0.8
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class InputError(ValueError):
    """A fault in the user's input. Its message is complete without a traceback."""


def read_bytes(path: Path, at_most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(at_most)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def decode(data: bytes, path: Path, *, is_whole: bool = True) -> str:
    """The text, with plain newlines and spaces, however an editor or a spreadsheet saved it."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 20:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(data, final=is_whole)
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{path} is not a readable text file. Save it as UTF-8.") from None
        # Keys and numbers are ASCII, and µ and ° have these bytes in the Windows code pages.
        text = data.decode("cp1252", errors="replace")
    return plain_spaces(text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))


def plain_spaces(text: str) -> str:
    return text.translate({0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " ", 0x2009: " "})


def likely_fix(word: str, choices: Iterable[str], others: Iterable[str] = ()) -> str:
    """The choice, or one of `others`, that `word` is a slip of; or else all choices."""
    known = list(choices)
    likeness = {choice: _likeness(word.lower(), choice.lower()) for choice in [*known, *others]}
    if (best := max(likeness.values(), default=0)) >= _CLOSE:
        return f"Did you mean {' or '.join(sorted(c for c in likeness if likeness[c] == best))}?"
    return f"Choose from: {', '.join(known)}." if known else "There is none to choose from."


def _likeness(word: str, choice: str) -> float:
    """From 0 to 1. Swapped letters, a name cut short and a key without its section are close."""
    names = choice, choice.rpartition(".")[2]
    is_cut_short = len(word) > 2 and any(name.startswith(word) for name in names)
    least = _CLOSE if is_cut_short or sorted(word) == sorted(choice) else 0.0
    return max(least, *(SequenceMatcher(None, name, word).ratio() for name in names))


def one_from(choices: Collection[str]) -> Callable[[Any], str]:
    def parse(given: Any) -> str:
        name = str(given).lower().replace("-", "_")
        if name not in choices:
            raise ValueError(f"{given!r} is not known. {likely_fix(name, choices)}")
        return name

    return parse


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A question to end a message with, after a space, if one of the choices is close."""
    closest = max(choices, key=lambda choice: _likeness(word.lower(), choice.lower()), default="")
    return f" Did you mean {closest}?" if _likeness(word.lower(), closest.lower()) >= _CLOSE else ""
