"""From the keys that a user wrote to a checked `Scheme`."""

import re
from collections.abc import Mapping
from keyword import iskeyword
from math import isfinite
from typing import Any

from mwrc.formulas.checks import check, unused_flows
from mwrc.formulas.from_regions import RELAYS, formulas_of
from mwrc.formulas.reading import RESERVED
from mwrc.formulas.syntax import SchemeError
from mwrc.formulas.unrolling import unroll
from mwrc.model.catalog import CATALOG
from mwrc.model.schemes import Role, Scheme
from mwrc.model.written import Formulas, WrittenPhase
from mwrc.user_input import likely_fix

KEYS = ("extends", "label", "meaning", "assumes", "relay", "decoders", "phases", "routes")
PHASE_KEYS = ("send", "listen", "constraints", "choose", "where", "more_decoders")
MAX_ENTRIES, MAX_LABEL, MAX_SENTENCE = 40, 40, 200  # of a list or a mapping; characters
_NAME = re.compile(r"[a-z][a-z0-9_]{0,29}")
_SYMBOL = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,29}")
# These would give a sweep's table two columns of one name, or stand for no winner.
_TAKEN = re.compile(r"none|overall_.*|bit_per_joule|relayed")
_QUOTES = "Inside {…} or […], YAML cuts a formula at a comma or a bracket. Put it in quotes."


def scheme_from(name: str, keys: Any, parent: Scheme | None) -> Scheme:
    """`parent` is the scheme that `extends` names."""
    if not isinstance(name, str) or not _NAME.fullmatch(name) or _TAKEN.fullmatch(name):
        raise SchemeError(
            "", f"{name!r:.40} cannot name a scheme. Use small letters, digits and _."
        )
    if name in CATALOG.names:
        raise SchemeError("", f"{name} is one of the paper's schemes. Choose another name.")
    keys = _mapping(keys, "", KEYS)
    if parent and not parent.uses_relay:
        raise SchemeError("extends", f"{parent.name} has no relay, so it has no phases to extend.")
    base = formulas_in(parent) if parent else Formulas("", ())
    relay = keys.get("relay", base.relay)
    if relay not in RELAYS.values():
        raise SchemeError("relay", f"must be one of {', '.join(RELAYS.values())}.")
    if parent and relay != base.relay:
        raise SchemeError("relay", f"must stay that of {parent.name}, which {base.relay}.")

    phases = {phase.name: phase for phase in base.phases}
    for own, given in _named(keys.get("phases", {}), "phases").items():
        phases[own] = _phase(own, given)
    routes = dict(base.routes)
    for own, given in _named(keys.get("routes", {}), "routes").items():
        routes[own] = _formula(given, f"routes.{own}")
    if not phases:
        raise SchemeError("phases", "is missing. Give at least one, or extend another scheme.")
    formulas = Formulas(relay, tuple(phases.values()), tuple(routes.items()))
    try:
        check(unroll(formulas))
    except RecursionError:
        raise SchemeError("phases", "have too long a chain of names under where.") from None

    decoders = {"user": 1.0, "relay": float(relay == "decodes")}
    if parent:
        decoders = {"user": parent.user_decoders, "relay": parent.relay_decoders}
    for node, given in _mapping(keys.get("decoders", {}), "decoders", tuple(decoders)).items():
        decoders[node] = _count(given, f"decoders.{node}")
    assumes = _text(keys.get("assumes", ""), "assumes", MAX_SENTENCE)
    return Scheme(
        name,
        _text(keys.get("label", ""), "label", MAX_LABEL) or name,
        formulas=formulas,
        role=Role.BASELINE,
        user_decoders=decoders["user"],
        relay_decoders=decoders["relay"],
        relay_encodes_only=relay == "quantizes",
        relay_is_digital=relay != "amplifies",
        meaning=_text(keys.get("meaning", ""), "meaning", MAX_LABEL),
        assumes=assumes or (parent.assumes if parent else ""),
    )


def formulas_in(scheme: Scheme) -> Formulas:
    """Of any scheme with a relay."""
    if scheme.formulas:
        return scheme.formulas
    if scheme.region is None:
        raise SchemeError("extends", f"{scheme.name} has no rates for unequal users.")
    return formulas_of(scheme.region)


def doubts_about(scheme: Scheme) -> list[str]:
    """What is legal, but likely a slip."""
    unused = unused_flows(unroll(formulas_in(scheme)))
    return [f"no route takes {', '.join(unused)}, so those bits are dropped."] if unused else []


def _phase(name: str, given: Any) -> WrittenPhase:
    place = f"phases.{name}"
    keys = _mapping(given, place, PHASE_KEYS)
    constraints = _list(keys.get("constraints", []), f"{place}.constraints")
    if not constraints:
        raise SchemeError(f"{place}.constraints", "is missing, such as R[k] <= C(x[k]).")
    where = _named(keys.get("where", {}), f"{place}.where")
    choose = _named(keys.get("choose", {}), f"{place}.choose", suffix="[k]")
    names = [*where, *(own.removesuffix("[k]") for own in choose)]
    for own in names:
        if own in (*RESERVED, "R") or iskeyword(own) or names.count(own) > 1:
            raise SchemeError(place, f"the name {own} is taken. Choose another.")

    def users(key: str) -> tuple[str, ...]:
        own = f"{place}.{key}"
        return tuple(_formula(user, own) for user in _list(keys.get(key, []), own))

    return WrittenPhase(
        name,
        send=users("send"),
        listen=users("listen"),
        constraints=tuple(_formula(own, f"{place}.constraints") for own in constraints),
        choose=tuple((own, *_range(ends, f"{place}.choose.{own}")) for own, ends in choose.items()),
        where=tuple((own, _formula(text, f"{place}.where.{own}")) for own, text in where.items()),
        more_decoders=_count(keys.get("more_decoders", 0), f"{place}.more_decoders"),
    )


def _mapping(given: Any, place: str, known: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise SchemeError(place, f"must hold keys such as {', '.join(known[:3])}.")
    for key in given:
        if key not in known:
            own = f"{place}.{key!s:.40}".lstrip(".")
            raise SchemeError(own, f"unknown key. {likely_fix(str(key), known)}")
    return {key: value for key, value in given.items() if value is not None}


def _named(given: Any, place: str, suffix: str = "") -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise SchemeError(place, "must hold names, each with a colon and its value.")
    if len(given) > MAX_ENTRIES:
        raise SchemeError(place, f"has {len(given):,} entries; the maximum is {MAX_ENTRIES}.")
    for name, value in given.items():
        if isinstance(name, bool):
            problem = f"has the name {name}. YAML reads on, off, yes and no so. Put it in quotes."
            raise SchemeError(place, problem)
        if not isinstance(name, str) or not _SYMBOL.fullmatch(name.removesuffix(suffix)):
            hint = _QUOTES if value in (None, "") else "Use letters, digits and _."
            raise SchemeError(place, f"{name!r:.60} is no name. {hint}")
    return dict(given)


def _list(given: Any, place: str) -> list[Any]:
    entries = list(given) if isinstance(given, list | tuple) else [given]
    if len(entries) > MAX_ENTRIES:
        raise SchemeError(place, f"has {len(entries):,} entries; the maximum is {MAX_ENTRIES}.")
    return entries


def _formula(given: Any, place: str) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int | float) or given == "":
        raise SchemeError(place, f"must be a formula, got {given!r:.60}. {_QUOTES}")
    return " ".join(str(given).split())


def _text(given: Any, place: str, longest: int) -> str:
    if not isinstance(given, str):
        raise SchemeError(place, f"must be text, got {given!r:.60}.")
    if hidden := [c for c in given if not (c.isprintable() or c.isspace())]:
        raise SchemeError(place, f"has the invisible character {hidden[0]!r}. Take it out.")
    if len(given) > longest:
        raise SchemeError(place, f"has {len(given):,} characters; the maximum is {longest}.")
    return " ".join(given.split())


def _number(given: Any, place: str) -> float:
    """YAML gives 1e-3 as text."""
    try:
        value = float(given)
    except (TypeError, ValueError, OverflowError):
        value = float("nan")
    if isinstance(given, bool) or not isfinite(value):
        raise SchemeError(place, f"must be a finite number, got {given!r:.60}.")
    return value


def _count(given: Any, place: str) -> float:
    if not 0 <= (value := _number(given, place)) <= 100:
        raise SchemeError(place, f"must lie between 0 and 100, got {value:g}.")
    return value


def _range(given: Any, place: str) -> tuple[float, float]:
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise SchemeError(
            place,
            "must be the two ends of a range, such as [0, 1]. A fixed value goes under where.",
        )
    low, high = (_number(end, place) for end in given)
    if not -1e12 <= low < high <= 1e12:
        raise SchemeError(place, "must rise from its first end to its second, within ±1e12.")
    return low, high
