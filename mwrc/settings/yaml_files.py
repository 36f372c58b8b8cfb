"""Read config files with every value as text, and lay one over another.

YAML's own guesses would turn `010` into 8 and a scenario named `no` into False.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from mwrc.channels.keys import FileKeys
from mwrc.model.parameters import CHAINS, PARTS_OF_CHAINS, chip_replaces_parts
from mwrc.user_input import InputError, decode, read_bytes

MAX_BYTES = 2_000_000
MAX_DEPTH = 100
MAX_VALUES = 500_000  # with every alias written out
NAMED_SECTIONS = ("scenarios", "sweeps", "asymmetric")  # their keys are the user's own names
_NULLS = ("null", "Null", "NULL", "~")
_COMMA_HINT = "Write decimals with a point, and a space after each comma between values."
_BACKSLASH_HINT = (
    "between double quotes, a backslash starts an escape. Write a path with / or in single quotes."
)
_ESCAPED = re.compile("[\x00-\x1f\x85\u2028\u2029]")
# Ways to say the same thing. Using one drops the others from the layer below.
_ALTERNATIVES = (
    ({"step"}, {"num", "spacing"}),
    ({"gain_db"}, {"frequency", "antenna_gain_db"}),
    ({"sleep_share"}, {"p_saved_when_silent"}),
    ({"decoder_energy"}, {"p_per_decoded_rate"}),
    ({"adc"}, {"adc_energy"}),
    ({"dac"}, {"dac_energy"}),
    ({*CHAINS}, {*PARTS_OF_CHAINS}),
    ({"min_rate"}, {"traffic"}),
    ({"distances"}, {"positions"}),
    ({"uplink_gain"}, {"uplink_gain_db"}),
    ({"downlink_gain"}, {"downlink_gain_db"}),
    (
        {"file", "uplink", "downlink", "values"},
        {"uplink_gain", "downlink_gain", "uplink_gain_db", "downlink_gain_db"},
        {"fading", "draws", "seed", "k_factor_db", "reciprocal", "distances"}
        | {"positions", "reference_distance", "path_loss_exponent"},
    ),
)
# These are dropped with the way that has the key before them. Alone, they choose no way.
_DETAILS = {
    "file": set(FileKeys.model_fields),
    "positions": {"relay_x", "relay_y", "relay_z", "direct_loss_db"},
    "fading": {"shadowing_db", "absorption_db_per_km"},
}


@dataclass
class _Open:
    """A list or a mapping whose end is still to come."""

    anchor: str | None
    values_before: int
    levels_inside: int = 0


def read_config(path: Path) -> dict[str, Any]:
    data = read_bytes(path, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the maximum of {MAX_BYTES / 1e6:g} MB for a config. "
            "Write long grids as ranges, and put channels in a file of their own."
        )
    return parse_config(decode(data, path), path)


def parse_config(text: str, path: Path | str) -> dict[str, Any]:
    """`path` says in a message where the text is from."""
    try:
        root = _composed(text, path)
        tree = {} if root is None else _plain(root, (), path)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if "escape" in str(error.problem):
            raise InputError(f"{path}, line {line}: {_BACKSLASH_HINT}") from None
        raise InputError(
            f"{path}, line {line}: {error.problem}. Check the brackets, the indentation (spaces, "
            "no tabs) and the space after each colon. Inside {…} or […], put text that has a "
            "bracket or a comma in quotes."
        ) from None
    except yaml.YAMLError:
        raise InputError(f"{path} is not a YAML text file.") from None
    if tree == "":
        return {}
    if not isinstance(tree, dict):
        raise InputError(f"{path} must hold lines like 'key: value', found {tree!r:.40}.")
    return {key: value for key, value in tree.items() if value != ""}


@lru_cache(maxsize=8)  # a notebook's loop over configs reads the same base each time
def _composed(text: str, path: Path | str) -> yaml.Node | None:
    _check_size(text, path)
    return yaml.compose(text, Loader=yaml.BaseLoader)


def _check_size(text: str, path: Path | str) -> None:
    """Measure the config as if its aliases were written out, without writing them out."""
    values = 0
    anchored: dict[str | None, tuple[int, int]] = {}  # the values and the levels behind each anchor
    opened: list[_Open] = []
    for event in yaml.parse(text, Loader=yaml.BaseLoader):
        where, levels = f"{path}, line {event.start_mark.line + 1 if event.start_mark else 1}", 0
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append(_Open(event.anchor, values))
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            closed = opened.pop()
            levels = closed.levels_inside + 1
            anchored[closed.anchor] = values - closed.values_before, levels
        elif isinstance(event, yaml.ScalarEvent):
            anchored[event.anchor] = 1 + len(event.value) // 100, 0  # a long text counts as many
            values += anchored[event.anchor][0]
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise InputError(f"{where}: *{event.anchor} needs a whole anchor above it.")
            more, levels = anchored[event.anchor]
            values += more
        if opened:
            opened[-1].levels_inside = max(opened[-1].levels_inside, levels)
        if len(opened) + levels > MAX_DEPTH:
            raise InputError(f"{where}: nested deeper than the maximum of {MAX_DEPTH} levels.")
        if values > MAX_VALUES:
            raise InputError(
                f"{where}: with its aliases expanded, the config is past the maximum of "
                f"{MAX_VALUES:,} values."
            )


def _plain(node: yaml.Node, keys: tuple[str, ...], path: Path | str) -> Any:
    if isinstance(node, yaml.ScalarNode):
        # In "C:\new\table.csv", both backslashes make valid escapes.
        if (
            keys[-1:] in (("file",), ("channels",))
            and node.style == '"'
            and _ESCAPED.search(node.value)
        ):
            raise InputError(f"{path}, line {node.start_mark.line + 1}: {_BACKSLASH_HINT}")
        return node.value.strip()
    if isinstance(node, yaml.SequenceNode):
        _refuse_decimal_commas(node, keys, path)
        return [_plain(item, keys, path) for item in node.value]
    own: dict[str, Any] = {}
    inherited: dict[str, Any] = {}
    for key_node, value_node in node.value:
        where = f"{path}, line {key_node.start_mark.line + 1}"
        if not isinstance(key_node, yaml.ScalarNode):
            raise InputError(f"{where}: a key must be a plain name.")
        key = key_node.value.strip()
        value = _plain(value_node, (*keys, key), path)
        if key == "<<":
            for part in value if isinstance(value, list) else [value]:
                if not isinstance(part, dict):
                    raise InputError(f"{where}: << needs a mapping.")
                inherited = part | inherited
            continue
        if own and value == "" and key[:1].isdigit():
            before = next(reversed(own))
            typed = f"{'.'.join((*keys, before))} = '{own[before]},{key}'"
            raise InputError(f"{where}: {typed} has a decimal comma. {_COMMA_HINT}")
        if key in own:
            raise InputError(
                f"{where}: {'.'.join((*keys, key))} is repeated ({own[key]!r:.40}, then "
                f"{value!r:.40}). Keep one."
            )
        own[key] = value
    return inherited | own


def _refuse_decimal_commas(
    node: yaml.SequenceNode, keys: tuple[str, ...], path: Path | str
) -> None:
    """[1, 0,5] is three numbers to YAML. [1,2,3] and [1, 2, 3] are not in doubt."""
    if not all(isinstance(item, yaml.ScalarNode) for item in node.value):
        return
    pairs = list(pairwise(node.value))
    tight = [(a, b) for a, b in pairs if b.start_mark.index - a.end_mark.index == 1]
    for first, second in tight:
        fraction = second.value.split(" ")[0]
        if first.value.lstrip("+-").isdigit() and fraction.isdigit():
            has_unit = fraction != second.value
            if len(tight) < len(pairs) or has_unit:
                raise InputError(
                    f"{path}, line {first.start_mark.line + 1}: {'.'.join(keys)} has "
                    f"'{first.value},{second.value}', which looks like a decimal comma. "
                    + _COMMA_HINT
                )


def overlay_config(base: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    """One whole config over another. Nulls stay, as they must meet the entry that is extended."""
    merged = dict(base)
    for section, change in layer.items():
        below = base.get(section)
        if section in NAMED_SECTIONS and isinstance(change, dict):
            # A name replaces no other, even if it reads like a key.
            merged[section] = entries = dict(below) if isinstance(below, dict) else {}
            for name, entry in change.items():
                entries[str(name)] = overlay(entries.get(str(name)), entry, keep_nulls=True)
        else:
            merged[str(section)] = overlay(below, change, keep_nulls=True)
    return merged


def overlay(base: Any, change: Any, *, keep_nulls: bool = False) -> Any:
    """`change` over `base`: mappings merge, anything else replaces, and null removes a key."""
    if not isinstance(change, dict):
        return change
    merged = dict(base) if isinstance(base, dict) else {}
    if chip_replaces_parts(change.keys(), merged.keys()):
        merged.pop("decoder", None)
    for key in replaced_by(change):
        merged.pop(key, None)
    for key, value in change.items():
        if is_null(value) and not keep_nulls:
            merged.pop(str(key), None)
        else:
            merged[str(key)] = overlay(merged.get(str(key)), value, keep_nulls=keep_nulls)
    return merged


def replaced_by(change: dict[str, Any]) -> set[str]:
    """The keys of the layer below that say in another way what `change` says."""
    replaced: set[str] = set()
    for ways in _ALTERNATIVES:
        used = [way for way in ways if any(not is_null(change.get(key)) for key in way)]
        replaced.update(*(way for way in ways if used and way not in used))
    replaced.update(*(_DETAILS[key] for key in replaced & _DETAILS.keys()))
    if not is_null(change.get("noise")):  # else it would change nothing
        replaced |= {"noise_user", "noise_relay"}
        replaced |= {f"noise_user.{user}" for user in (1, 2, 3)}  # a sweep's
    if str(change.get("fading")).lower() == "rayleigh":
        replaced.add("k_factor_db")
    return replaced


def is_null(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value in _NULLS)
