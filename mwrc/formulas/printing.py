"""A scheme in the form in which it is written."""

from typing import Any

import yaml

from mwrc.formulas.define import formulas_in
from mwrc.model.catalog import CATALOG
from mwrc.model.schemes import Scheme
from mwrc.model.written import WrittenPhase


class _Line(list[Any]):
    """A list that stays on one line."""


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)


_Dumper.add_representer(
    _Line, lambda dumper, items: dumper.represent_sequence("tag:yaml.org,2002:seq", items, True)
)


def as_yaml(scheme: Scheme) -> str:
    """A whole config. One of the paper's gets another name, as its own is taken."""
    formulas, is_ours = formulas_in(scheme), scheme.name in CATALOG.names
    keys = {
        "label": f"My {scheme.label}" if is_ours else scheme.label,
        "meaning": "" if is_ours else scheme.meaning,
        "assumes": scheme.assumes,
        "relay": formulas.relay,
        "decoders": {"user": _short(scheme.user_decoders), "relay": _short(scheme.relay_decoders)},
        "phases": {phase.name: _keys_of(phase) for phase in formulas.phases},
        "routes": dict(formulas.routes),
    }
    name = f"my_{scheme.name}" if is_ours else scheme.name
    config = {"schemes": {name: {key: value for key, value in keys.items() if value}}}
    return yaml.dump(
        config,
        Dumper=_Dumper,
        sort_keys=False,
        default_flow_style=False,
        allow_unicode=True,
        width=1000,
    )


def _keys_of(phase: WrittenPhase) -> dict[str, Any]:
    keys = {
        "send": _Line(int(user) if user.isdigit() else user for user in phase.send),
        "listen": _Line(int(user) if user.isdigit() else user for user in phase.listen),
        "more_decoders": _short(phase.more_decoders),
        "choose": {name: _Line(map(_short, ends)) for name, *ends in phase.choose},
        "where": dict(phase.where),
        "constraints": list(phase.constraints),
    }
    return {key: value for key, value in keys.items() if value}


def _short(number: float) -> float:
    return int(number) if number == int(number) else number
