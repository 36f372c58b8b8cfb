"""A scheme that is written as formulas, as its text. `mwrc.formulas` says what the text means."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WrittenPhase:
    name: str
    send: tuple[str, ...] = ()  # users, such as "1" or "k+1"
    listen: tuple[str, ...] = ()
    constraints: tuple[str, ...] = ()
    choose: tuple[tuple[str, float, float], ...] = ()  # a name, and the ends of its range
    where: tuple[tuple[str, str], ...] = ()  # a name, and its formula
    more_decoders: float = 0


@dataclass(frozen=True)
class Formulas:
    relay: str  # decodes, quantizes or amplifies
    phases: tuple[WrittenPhase, ...]
    routes: tuple[tuple[str, str], ...] = ()  # a name, and `flows -> flows`
