"""Merge the layers of the config, and validate the result."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from mwrc.settings.config import Config
from mwrc.settings.currents import with_supplies_applied
from mwrc.settings.extending import extended
from mwrc.settings.fields import Fault
from mwrc.settings.home import HOME, USER_CONFIG
from mwrc.settings.linking import link
from mwrc.settings.removals import refuse_idle_removals
from mwrc.settings.schema import Settings
from mwrc.settings.typed import Slip
from mwrc.settings.written import defined_by, for_studies, notes_on
from mwrc.settings.yaml_files import overlay_config, read_config
from mwrc.user_input import InputError

_MOST_MESSAGES = 5


def load_config(*files: str | Path) -> Config:
    """The workflow's config: the base, with each of `files` laid over it as by `--configfile`.

    The base is config/config.yaml in the working folder, or else the one that comes with mwrc.
    The result holds its `scenarios`, `sweeps` and `asymmetric` studies by name, and so the
    `schemes` that a study can list. A fault raises a
    ValueError that names the key, and a likely slip gives a warning.
    """
    config = load_layers([base_config(), *map(Path, files)])
    for slip in config.warnings:
        warnings.warn(slip, stacklevel=2)
    return config


def base_config() -> Path:
    return USER_CONFIG if USER_CONFIG.exists() else HOME / USER_CONFIG


def load_layers(files: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Config:
    """Each file holds what differs from those before it, and `overrides` comes last."""
    tree: dict[str, Any] = {}
    layers = [*map(read_config, files), dict(overrides or {})]
    if not layers[0]:
        raise InputError(f"{files[0]} is empty. Restore it, or write a new one with mwrc init.")
    for layer in layers:
        refuse_idle_removals(tree, layer)
        tree = overlay_config(tree, layer)
    whole = with_supplies_applied(extended(tree))
    written = whole.pop("schemes", {})
    defined = defined_by(written)
    try:
        config = link(Settings.model_validate(whole, context=defined), tree, whole)
    except Fault as fault:
        raise InputError(describe_fault(fault)) from None
    except ValidationError as error:
        messages = list(dict.fromkeys(map(_describe, error.errors())))
        raise InputError("\n".join(messages[:_MOST_MESSAGES])) from None
    notes = [Slip(*note) for note in notes_on(defined, written)]
    schemes = {scheme.name: scheme for scheme in for_studies(defined)}
    return replace(config, schemes=schemes, slips=[*config.slips, *notes])


def _describe(error: Any) -> str:
    keys, value = [str(part) for part in error["loc"]], error["input"]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, Fault):
        return describe_fault(cause, keys)
    if error["type"] == "missing":
        return f"{'.'.join(keys)}: is missing. Add it."
    problem = str(cause) if cause else f"{error['msg'].replace('Input should', 'must')}."
    return describe_fault(Fault(keys.pop() if keys else "config", value, problem), keys)


def describe_fault(fault: Fault, keys: Iterable[str] = ()) -> str:
    shown = "" if fault.value is None else f" = {_shortened(repr(fault.value))}"
    return f"{'.'.join([*keys, fault.key])}{shown}: {fault}"


def _shortened(text: str) -> str:
    return text if len(text) <= 70 else f"{text[:68]} …"
