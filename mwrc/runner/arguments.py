"""A job's arguments as JSON values. `calls.decode` is the way back."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from typing import Any

from mwrc.model.catalog import CATALOG, look_up
from mwrc.model.schemes import Lineup, Scheme
from mwrc.runner.calls import MAKER, ONLY_ARGUMENT


def encode(value: Any, modules: set[str]) -> Any:
    """Adds the modules that `decode` loads to `modules`."""

    def made_by(maker: Any, arguments: Mapping[str, Any]) -> dict[str, Any]:
        if maker is not tuple:
            modules.add(maker.__module__)
        return {MAKER: f"{maker.__module__}:{maker.__name__}", **encode(arguments, modules)}

    if isinstance(value, Scheme) and value in CATALOG:  # the digest of the code covers its record
        return made_by(look_up, {ONLY_ARGUMENT: value.name})
    if isinstance(value, Lineup | tuple):
        return made_by(Lineup if isinstance(value, Lineup) else tuple, {ONLY_ARGUMENT: list(value)})
    if isinstance(value, Enum):
        return made_by(type(value), {ONLY_ARGUMENT: value.value})
    if is_dataclass(value):
        return made_by(
            type(value), {each.name: getattr(value, each.name) for each in fields(value)}
        )
    if isinstance(value, Mapping):
        return {key: encode(inner, modules) for key, inner in value.items()}
    if isinstance(value, list):
        return [encode(inner, modules) for inner in value]
    return value.tolist() if hasattr(value, "tolist") else value
