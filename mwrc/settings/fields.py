"""The building blocks of the config's schema."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    create_model,
    model_validator,
)

from mwrc.model.catalog import CATALOG
from mwrc.model.parameters import FLOOR_KEYS, OF_ONE_USER, PARAMETERS, Parameter
from mwrc.model.quantities import COUNT, DECIBELS
from mwrc.settings.floors import parse_floor, split_floors
from mwrc.settings.misconceptions import answer_to
from mwrc.settings.places import parse_positions
from mwrc.settings.ranges import GridOf
from mwrc.settings.written import for_studies
from mwrc.user_input import likely_fix, one_from

_OWN_PARSERS: dict[str, Any] = {
    **dict.fromkeys(FLOOR_KEYS, parse_floor),
    "snr_db": GridOf(DECIBELS),
    "positions": parse_positions,
}
_INHERITED_PARTS = ("link", "hardware", "relay")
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
            raise ValueError(f"must hold keys such as {', '.join(cls.known_keys()[:3])}.")
        for key, value in given.items():
            if key not in cls.model_fields:
                raise Fault(key, value, cls.why_unknown(key))
        return given

    @classmethod
    def known_keys(cls) -> list[str]:
        refused = BeforeValidator(only_in_a_study)
        return [key for key, field in cls.model_fields.items() if refused not in field.metadata]

    @classmethod
    def why_unknown(cls, key: str) -> str:
        if answer := answer_to(key):
            return f"unknown key. {answer}"
        nested = [n for n in PARAMETERS if n.partition(".")[0] in cls.model_fields and "." in n]
        nested = [name for name in nested if name not in OF_ONE_USER]
        return f"unknown key. {likely_fix(key, cls.known_keys(), nested)}"

    def given(self, *keys: str) -> dict[str, Any]:
        """The values that are set: those of `keys`, or all."""
        return {key: value for key, value in self if value is not None and key in (keys or [key])}

    def without(self, *keys: str) -> Self:
        """A copy in which these dotted keys are not set."""
        kept = self
        for key in keys:
            part, _, inner = key.partition(".")
            if (value := getattr(kept, part)) is None:
                continue
            kept = kept.model_copy(update={part: value.without(inner) if inner else None})
            if not inner:
                kept.model_fields_set.discard(part)
        return kept

    def parameters(self) -> dict[str, Any]:
        """The physical parameters that are set, by their keys in `PARAMETERS`."""
        found = {key: value for key, value in self._flat().items() if key in PARAMETERS}
        found.pop("snr_db", None)  # the axis, along which a system stays the same
        return split_floors(found)

    def _flat(self) -> dict[str, Any]:
        found = self.given()
        for part, inner in self.given(*_INHERITED_PARTS).items():
            found |= {f"{part}.{key}": value for key, value in inner._flat().items()}
        return found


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


def _rows_of(parse: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    """One row, or a list of them."""

    def rows(given: Any) -> list[Any]:
        nested = isinstance(given, list) and bool(given) and isinstance(given[0], list)
        return [parse(row) for row in (given if nested else [given])]

    return rows


def named(given: Any) -> Any:
    """Check the keys of a section whose keys become file names."""
    if not isinstance(given, dict):
        raise ValueError("must hold a name for each entry, with its settings below it.")
    folded: dict[str, str] = {}
    for name in given:
        if not _NAME.fullmatch(name) or ".." in name:
            letters = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
            safe = letters[:40] if letters else "my_name"
            problem = f"the name is not safe in a path. Use letters, digits and _, such as {safe}."
            raise Fault(repr(name), None, problem)
        if folded.setdefault(name.lower(), name) != name:
            raise Fault(name, None, f"differs from {folded[name.lower()]} only in case. Rename it.")
    return dict(sorted(given.items()))


def _or_by_scheme(parse: Callable[[Any], Any]) -> Any:
    def by_scheme(given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, dict):
            return parse(given)
        known = for_studies(info.context or CATALOG).names
        named = {one_from(known)(scheme): value for scheme, value in given.items()}
        return {scheme: parsed(scheme, named[scheme], parse) for scheme in sorted(named)}

    return by_scheme


def parsed(key: str, value: Any, parse: Callable[[Any], Any]) -> Any:
    try:
        return parse(value)
    except ValueError as error:
        raise Fault(key, value, str(error)) from None


def only_in_a_study(_: Any) -> None:
    raise ValueError(
        "is a key of a study, under asymmetric. A scenario is the paper's three equal users."
    )


def parameter_keys(part: str = "", *inner: str, study: bool = False) -> Any:
    """A section with the parameters that are declared under `part`, and the `inner` parts below."""
    keys: dict[str, Any] = {}
    for key, parameter in PARAMETERS.items():
        owner, _, name = key.rpartition(".")
        parent, _, section = owner.rpartition(".")
        if owner in inner and parent == part and section not in keys:
            keys[section] = parameter_keys(owner, *inner, study=study) | None, None
        elif owner == part:
            # What a study or a scenario leaves out may be inherited, or follow from other keys.
            is_whole = part and not ((study and part in _INHERITED_PARTS) or parameter.study_only)
            validator = BeforeValidator(_parser(name, parameter, study))
            keys[name] = Annotated[Any, validator], parameter.default if is_whole else None
    return create_model(f"{part}_keys", __base__=Section, **keys)


def _parser(name: str, parameter: Parameter, study: bool) -> Callable[[Any], Any]:
    parse: Callable[[Any], Any] = _OWN_PARSERS.get(name, parameter.quantity)
    if not study:
        return only_in_a_study if parameter.study_only else parse
    if name == "p_circuit":
        return _or_by_scheme(parse)
    parse = PerUser(parse) if parameter.per_user else parse
    return _rows_of(parse) if name.startswith(("uplink_gain", "downlink_gain")) else parse


Decibels = Annotated[float, BeforeValidator(DECIBELS)]
Count = Annotated[int, BeforeValidator(COUNT)]
SnrGrid = Annotated[Any, BeforeValidator(GridOf(DECIBELS))]
