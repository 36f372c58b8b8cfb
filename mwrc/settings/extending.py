"""Apply `extends`, and find the entry in which an inherited value was typed."""

from collections.abc import Iterable, Mapping
from typing import Any

from mwrc.settings.yaml_files import is_null, overlay
from mwrc.user_input import InputError, likely_fix

_EXTENDING = {"scenarios": "scenario", "asymmetric": "study"}
_MOST_SHOWN = 8  # names of a circle


def extended(as_typed: Mapping[str, Any]) -> dict[str, Any]:
    """The config with each entry laid over the one that it extends, and without its nulls."""
    tree = dict(as_typed)
    for section in _EXTENDING:
        if isinstance(entries := tree.get(section), dict):
            present = {name: entry for name, entry in entries.items() if not is_null(entry)}
            tree[section] = _extended_entries(section, present)
    return dict(overlay({}, tree))


def _extended_entries(section: str, entries: dict[str, Any]) -> dict[str, Any]:
    """Without recursion, so that a chain may have any length."""
    done: dict[str, Any] = {}
    for start in entries:
        parents: dict[str, str] = {}  # from `start` up to an entry that is done, or extends none
        name = start
        while name not in done and (parent := _parent(section, entries, name)) is not None:
            parents[name] = parent
            if parent in parents:
                raise InputError(f"{section}.{name}.extends = {parent!r}: {_circle(parents, name)}")
            name = parent
        done.setdefault(name, entries[name])
        for child, parent in reversed(parents.items()):
            done[child] = overlay(done[parent], entries[child] | {"extends": None})
    return {name: done[name] for name in entries}


def _parent(section: str, entries: dict[str, Any], name: str) -> str | None:
    own = entries[name]
    if not isinstance(own, dict) or is_null(parent := own.get("extends")):
        return None
    if not isinstance(parent, str) or parent not in entries:
        fix = likely_fix(str(parent), [other for other in entries if other != name])
        if section == "asymmetric":
            fix += " For a scenario's values, write scenario: in place of extends:."
        where = f"{section}.{name}.extends = {parent!r}"
        raise InputError(f"{where}: there is no such {_EXTENDING[section]}. {fix}")
    return parent


def _circle(parents: dict[str, str], last: str) -> str:
    names = [*parents, parents[last]]
    if len(names) > _MOST_SHOWN:
        names = [*names[:3], "…", *names[-3:]]
    return f"these extend each other: {' → '.join(names)}."


def parents_first(entries: Mapping[str, Any], names: Iterable[str]) -> list[str]:
    """`names`, each after the one that it extends. `entries` are as they were typed."""
    ordered: dict[str, None] = {}
    for name in names:
        chain = [name]
        while chain[-1] not in ordered and has_key(entries[chain[-1]], "extends"):
            chain.append(entries[chain[-1]]["extends"])
        ordered |= dict.fromkeys(reversed(chain))
    return list(ordered)


def has_key(entry: Any, key: str) -> bool:
    """Whether an entry, as it was typed, gives the dotted `key` itself."""
    for part in key.split("."):
        entry = entry.get(part) if isinstance(entry, dict) else None
    return not is_null(entry)


def typed_in(entries: Mapping[str, Any], name: str, key: str) -> str:
    """The entry from which `name` has `key`: itself, or the nearest that it extends."""
    while not has_key(entries[name], key) and has_key(entries[name], "extends"):
        name = entries[name]["extends"]
    return name
