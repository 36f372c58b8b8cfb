"""A config's `schemes` section, and what the names under a study's `schemes` then mean."""

from collections.abc import Callable, Iterable
from typing import Any

from pydantic import ValidationInfo

from mwrc.formulas.bound import bound_beside
from mwrc.formulas.define import doubts_about, scheme_from
from mwrc.formulas.known import shipped
from mwrc.formulas.syntax import SchemeError
from mwrc.model.catalog import CATALOG
from mwrc.model.schemes import Lineup, Scheme
from mwrc.user_input import InputError, likely_fix

MAX_SCHEMES = 50


def defined_by(section: Any) -> Lineup:
    """Ours, and then the user's in the order of their names. One may take the place of ours."""
    if not isinstance(section, dict):
        raise InputError(
            "schemes: must hold schemes by name, each with its formulas. To choose among schemes, "
            "list them under a study's schemes."
        )
    if len(section) > MAX_SCHEMES:
        raise InputError(f"schemes: has {len(section):,} entries; the maximum is {MAX_SCHEMES}.")
    ours = {scheme.name: scheme for scheme in (*CATALOG, *shipped())}
    own: dict[str, Scheme] = {}

    def define(name: str, children: list[str]) -> Scheme:
        if name in own:
            return own[name]
        keys = section[name]
        extends, parent = keys.get("extends") if isinstance(keys, dict) else None, None
        if extends is not None:
            extends = str(extends)
            if extends in section and not (extends == name and name in ours):
                if extends in (*children, name):
                    circle = " → ".join([*children, name, extends])
                    raise InputError(f"schemes.{name}.extends: goes round in a circle: {circle}.")
                parent = define(extends, [*children, name])
            elif not (parent := ours.get(extends)):
                fix = likely_fix(extends, [*for_studies(Lineup(ours.values())).names, *section])
                raise InputError(f"schemes.{name}.extends: there is no such scheme. {fix}")
        try:
            own[name] = scheme_from(name, keys, parent)
        except SchemeError as error:
            place = f"schemes.{name}.{error.place}".rstrip(".")
            raise InputError(f"{place}: {error.problem}") from None
        return own[name]

    in_order = {name: define(name, []) for name in sorted(section, key=str)}
    return Lineup((ours | in_order).values())


def notes_on(defined: Lineup, own_names: Iterable[str]) -> list[tuple[str, str]]:
    """A key, and what is odd about it."""
    notes = []
    for name in sorted(own_names):
        if name in shipped().names:
            notes.append((f"schemes.{name}", "takes the place of mwrc's own scheme of that name."))
        notes += [
            (f"schemes.{name}", f"may be a slip: {doubt}") for doubt in doubts_about(defined[name])
        ]
    return notes


def for_studies(defined: Lineup) -> Lineup:
    return defined.where(lambda scheme: bool(scheme.region or scheme.formulas))


def lineup_of(defined: Lineup, names: Iterable[str]) -> Lineup:
    """With a bound that holds for all of them."""
    listed = defined.pick(names)
    return Lineup(bound_beside(scheme, listed) for scheme in listed)


def by_defined(
    parser: Callable[[Lineup], Callable[[Any], Any]],
) -> Callable[[Any, ValidationInfo], Any]:
    """A validator for a key that names schemes. The validation's context has the config's."""

    def validate(given: Any, info: ValidationInfo) -> Any:
        return parser(info.context or CATALOG)(given)

    return validate
