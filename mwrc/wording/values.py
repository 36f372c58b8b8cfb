"""The value of a key, as an engineer would type it."""

import numpy as np

from mwrc.model.parameters import FLOOR_KEYS, parameter_of, shared_key
from mwrc.model.quantities import Choice
from mwrc.model.setup import Setup
from mwrc.wording.numbers import listed, number, quantity, rate


def value_of(key: str, value: float, setup: Setup) -> str:
    kind = parameter_of(key).quantity
    if isinstance(kind, Choice):
        return kind.name_of(value)
    if shared_key(key) in FLOOR_KEYS:
        return quantity(*rate(value, setup.bandwidth))
    if parameter_of(key).in_percent:
        return f"{number(100 * value, 4)} %"
    return quantity(float(f"{value:.5g}"), kind.unit)


def describe_floors(setup: Setup) -> str:
    return listed_once([quantity(*rate(own, setup.bandwidth)) for own in np.ravel(setup.floor)])


def listed_once(per_user: list[str]) -> str:
    return listed(per_user) if len(set(per_user)) > 1 else per_user[0]


def stands_for_several(key: str, setup: Setup) -> bool:
    """Whether the users' values of `key` differ. A break-even value is then the highest."""
    if key == "channels.positions":
        return True
    return bool(np.ptp(setup.as_solved(key)))
