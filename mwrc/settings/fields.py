"""The building blocks of the config's schema."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, model_validator

from mwrc.settings import quantities
from mwrc.settings.ranges import GridOf
from mwrc.user_input import likely_fix, one_from

_NAME = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,78}[A-Za-z0-9_])?")


class Fault(ValueError):
    """An error about one key inside the section that is being validated."""

    def __init__(self, key: str, value: Any, problem: str) -> None:
        super().__init__(problem)
        self.key, self.value = key, value


@contextmanager
def inside(key: str) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        raise Fault(f"{key}.{fault.key}", fault.value, str(fault)) from None


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError(f"must hold keys such as {', '.join(list(cls.model_fields)[:3])}.")
        for key, value in given.items():
            if key not in cls.model_fields:
                raise Fault(key, value, f"unknown key. {likely_fix(key, cls.known_keys())}")
        return given

    @classmethod
    def known_keys(cls) -> list[str]:
        return list(cls.model_fields)

    def given(self, fields_of: type | None = None) -> dict[str, Any]:
        """The values that are set; with `fields_of`, those that this dataclass has too."""
        wanted = getattr(fields_of, "__dataclass_fields__", type(self).model_fields)
        return {key: value for key, value in self if value is not None and key in wanted}

    @classmethod
    def parsers(cls) -> Iterator[tuple[str, Any]]:
        """Each dotted key with the function that parses its value."""
        for key, field in cls.model_fields.items():
            yield from ((key, mark.func) for mark in field.metadata if hasattr(mark, "func"))
            for kind in get_args(field.annotation):
                if isinstance(kind, type) and issubclass(kind, Section):
                    yield from ((f"{key}.{name}", parse) for name, parse in kind.parsers())


def some_of(choices: Collection[str]) -> Callable[[Any], list[str]]:
    """A list of names, returned in the order of `choices`, so that the typed order is nothing."""

    def parse(given: Any) -> list[str]:
        names = {
            one_from(choices)(item) for item in (given if isinstance(given, list) else [given])
        }
        if not names:
            raise ValueError(f"is empty. Choose from: {', '.join(choices)}.")
        return [name for name in choices if name in names]

    return parse


@dataclass(frozen=True)
class PerUser:
    quantity: Callable[[Any], Any]

    def __call__(self, given: Any) -> list[Any]:
        items = given if isinstance(given, list) else [given] * 3
        if len(items) != 3:
            raise ValueError(f"needs one value, or three (one per user), not {len(items)}.")
        return [self.quantity(item) for item in items]


def named(given: Any) -> Any:
    """Check the keys of a section whose keys become file names."""
    if not isinstance(given, dict):
        raise ValueError("must hold a name for each entry, with its settings below it.")
    folded: dict[str, str] = {}
    for name in given:
        if not _NAME.fullmatch(name) or ".." in name:
            safe = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")[:40] or "my_name"
            problem = f"the name is not safe in a path. Use letters, digits and _, such as {safe}."
            raise Fault(repr(name), None, problem)
        if folded.setdefault(name.lower(), name) != name:
            raise Fault(name, None, f"differs from {folded[name.lower()]} only in case. Rename it.")
    return dict(sorted(given.items()))


Power = Annotated[float, BeforeValidator(quantities.POWER)]
PositivePower = Annotated[float, BeforeValidator(quantities.POWER.positive())]
Factor = Annotated[float, BeforeValidator(quantities.FACTOR)]
PositiveFactor = Annotated[float, BeforeValidator(quantities.FACTOR.positive())]
Efficiency = Annotated[float, BeforeValidator(quantities.SHARE.positive())]
Decibels = Annotated[float, BeforeValidator(quantities.DECIBELS)]
Count = Annotated[int, BeforeValidator(quantities.COUNT)]
SnrGrid = Annotated[Any, BeforeValidator(GridOf(quantities.DECIBELS))]
OptionalPower = Annotated[float | None, BeforeValidator(quantities.POWER)]
OptionalPositivePower = Annotated[float | None, BeforeValidator(quantities.POWER.positive())]
OptionalFactor = Annotated[float | None, BeforeValidator(quantities.FACTOR)]
OptionalInefficiency = Annotated[float | None, BeforeValidator(quantities.INEFFICIENCY)]
