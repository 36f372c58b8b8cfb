"""The command `mwrc answer`: from a file, some names and some changes to printed answers."""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mwrc.analyses.whole import points_of
from mwrc.answers import sweep_words
from mwrc.answers.library import means_of, text_in_pieces
from mwrc.answers.sweep_facts import SweepResult
from mwrc.answers.text import as_text
from mwrc.settings.config import Config, Study, Sweep, channels_of
from mwrc.settings.load import base_config, load_layers
from mwrc.settings.sizes import check_sizes
from mwrc.settings.typed import Fading
from mwrc.settings.yaml_files import parse_config, read_config
from mwrc.table import Table
from mwrc.user_input import InputError, likely_fix
from mwrc.wording.numbers import listed


def print_answers(file: Path, names: list[str], changes: list[str]) -> None:
    """`changes` are texts like key=value. All input is checked before anything is solved."""
    layers = [base_config(), file]
    config = load_layers(layers)
    names = list(dict.fromkeys(names)) or _studies_in(file, config)
    for name in names:
        _check_name(name, config)
    tree = as_tree(changes)
    asked = []  # each entry as it is, and then as it is changed
    for name in names:
        versions = [config]
        if changes:
            _refuse_keys_of_the_sweep(_entry(config, name), tree)
            versions.append(load_layers(layers, _layer(config, name, tree)))
        asked.append([(own, _entry(own, name)) for own in versions])

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        loaded = [[(entry, _channels(own, entry)) for own, entry in pair] for pair in asked]
    slips = [slip for pair in asked for own, _ in pair for slip in own.warnings]
    for warning in dict.fromkeys([*slips, *(str(one.message) for one in caught)]):
        print(f"WARNING: {warning}", file=sys.stderr)

    for place, versions_loaded in enumerate(loaded):
        print("\n" if place else "", end="")
        for piece in _pieces(versions_loaded, changes):
            print(piece, end="", flush=True)


def _pieces(versions: list[tuple[Study | Sweep, Any]], changes: list[str]) -> Iterator[str]:
    (before, channels_before), (entry, channels) = versions[0], versions[-1]
    title = f"{entry.name} with {listed(changes)}" if changes else entry.name
    if isinstance(entry, Sweep):
        yield _sweep_text(title, entry, channels)
        if changes and isinstance(before, Sweep):
            yield "\n" + _sweep_text(f"{entry.name} without the change", before, channels_before)
    elif changes and isinstance(before, Study):
        yield from text_in_pieces(
            title, entry, channels, (before.lineup, means_of(before, channels_before))
        )
    else:
        yield from text_in_pieces(title, entry, channels)


def _sweep_text(name: str, sweep: Sweep, channels: Table | None) -> str:
    points, count = list(points_of(sweep, channels)), len(channels) if channels else 1
    result = SweepResult.of(points, sweep.variation, sweep.handicap, count)
    words = sweep_words.words_of(name, result)
    return as_text(words.title, words.blocks)


def _refuse_keys_of_the_sweep(entry: Study | Sweep, tree: dict[str, Any]) -> None:
    """A change goes to the sweep's study, so the sweep's own value would silently replace it."""
    if not isinstance(entry, Sweep):
        return
    own = entry.own_keys
    for key in _dotted_keys(tree):
        if key in own or all(f"{key}.{user}" in own for user in (1, 2, 3)):
            verb = "varies" if key in entry.variation.vary else "sets"
            raise InputError(
                f"--set {key}: sweep {entry.name} {verb} {key} itself, so the change would have "
                "no effect. Change it in the sweep."
            )


def _dotted_keys(tree: dict[str, Any], owner: str = "") -> Iterator[str]:
    """Each key and each section, such as `hardware` and `hardware.adc`."""
    for name, value in tree.items():
        yield f"{owner}{name}"
        if isinstance(value, dict):
            yield from _dotted_keys(value, f"{owner}{name}.")


def _studies_in(file: Path, config: Config) -> list[str]:
    typed = read_config(file).get("asymmetric", {})  # or the text null, which has no name
    names = [name for name in typed if name in config.asymmetric]
    if not names:
        known = ", ".join([*config.asymmetric, *config.sweeps]) or "there is none"
        raise InputError(f"{file} has no study under asymmetric. Name a study or a sweep: {known}.")
    return names


def _check_name(name: str, config: Config) -> None:
    known = [*config.asymmetric, *config.sweeps]
    if name in known:
        return
    fix = likely_fix(name, known)
    if name in config.scenarios:
        fix = f"That is a scenario, which mwrc reproduce {name} builds."
    elif "=" in name:
        fix = "Put --set before a change."
    raise InputError(f"no study or sweep is named {name}. {fix}")


def _entry(config: Config, name: str) -> Study | Sweep:
    return config.asymmetric.get(name) or config.sweeps[name]


def as_tree(changes: list[str]) -> dict[str, Any]:
    """Each value is read as it would be in a file."""
    tree: dict[str, Any] = {}
    for change in changes:
        key, _, text = (part.strip() for part in change.partition("="))
        *sections, last = key.split(".")
        value = parse_config(f"value: {text}", f"--set {change}").get("value")
        if value is None or not all([*sections, last]):
            raise InputError(
                f"--set {change}: write key=value, such as hardware.adc=52mW. Put names before "
                "--set, and quotes around a change that has spaces."
            )
        if last.isdigit() and sections:
            whole = ".".join(sections)
            raise InputError(
                f"--set {change}: give all three users' values, as '{whole}=[a, b, c]'."
            )
        place: Any = tree
        for section in sections:
            place = place.setdefault(section, {}) if isinstance(place, dict) else None
        if not isinstance(place, dict) or last in place:
            raise InputError(f"--set {change}: {key} is repeated. Keep one.")
        place[last] = value
    return tree


def _layer(config: Config, name: str, tree: dict[str, Any]) -> dict[str, Any]:
    """It changes the study, or what the sweep varies. Other sweeps go, as it may not suit them."""
    entry = _entry(config, name)
    base = entry.base if isinstance(entry, Sweep) else entry
    others = [own.name for own in config.sweeps.values() if own is not entry]
    layer: dict[str, Any] = {"sweeps": dict.fromkeys(others)} if others else {}
    return layer | {"asymmetric" if isinstance(base, Study) else "scenarios": {base.name: tree}}


def _channels(config: Config, entry: Study | Sweep) -> Table | None:
    """Those of a study, or of a sweep's study. Too many are refused as in the workflow."""
    study = entry.base if isinstance(entry, Sweep) else entry
    if not isinstance(study, Study):
        return None
    counts = dict.fromkeys(config.asymmetric, 1)
    if isinstance(study.channels, Fading):  # before they fill the memory
        check_sizes(config, counts | {study.name: study.channels.draws})
    channels = channels_of(study)
    check_sizes(config, counts | {study.name: len(channels)})
    return channels
