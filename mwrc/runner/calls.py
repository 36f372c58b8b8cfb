"""A call of a library function as one canonical JSON text: a rule's `params`."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from mwrc.cache.files import SCRATCH, digest_of

CODE = SCRATCH / "code"  # the source files behind each `Call.code`
MAKER = "@"  # in an encoded value: the class or the function that makes it from the other keys
ONLY_ARGUMENT = "*"


@dataclass(frozen=True)
class Call:
    function: str  # module:name
    arguments: Mapping[str, Any]  # as `encode` gives them
    inputs: Mapping[str, str | list[str]]  # the results that become further arguments
    wildcards: Mapping[str, str]
    code: str  # the digest of all source that it can load, and of the libraries' versions

    @property
    def text(self) -> str:
        return json.dumps(vars(self), separators=(",", ":"))

    @property
    def paths(self) -> list[str]:
        return [path for named in self.inputs.values() for path in as_list(named)]

    def digest(self, upstream: Iterable[str]) -> str:
        """Equal digests mean equal results. `upstream` has those of the jobs that wrote `paths`."""
        return digest_of([self.text, list(upstream)])


def as_list(named: str | list[str]) -> list[str]:
    return [named] if isinstance(named, str) else named


def decode(value: Any, *, typed: bool = True) -> Any:
    """Undo `arguments.encode`. Unless `typed`, no class is loaded, and plain values remain."""
    if isinstance(value, list):
        return [decode(inner, typed=typed) for inner in value]
    if not isinstance(value, dict):
        return value
    own = {key: decode(inner, typed=typed) for key, inner in value.items() if key != MAKER}
    if ONLY_ARGUMENT in own:
        return load(value[MAKER])(own[ONLY_ARGUMENT]) if typed else own[ONLY_ARGUMENT]
    return load(value[MAKER])(**own) if typed and MAKER in value else own


def load(name: str) -> Any:
    module, attribute = name.split(":")
    return getattr(import_module(module), attribute)
