"""The keys that say how to read a channel file, in the config and in `read_channels` alike."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

from mwrc.model.quantities import POWER, split_number
from mwrc.user_input import one_from

VALUES = {
    "power_gain": "power gains",
    "gain_db": "gains in dB",
    "path_loss_db": "path losses in dB",
    "coefficient": "coefficients",
    "received_dbm": "received powers in dBm",
}


def _names(given: Any) -> Any:
    items = given if isinstance(given, list) else [given] * 3
    if len(items) != 3 or not all(isinstance(item, str) and item for item in items):
        raise ValueError("must name one variable or dataset, or three columns.")
    return given


def _users(given: Any) -> list[int]:
    items = given if isinstance(given, list) else []
    users = [int(str(item)) for item in items if str(item).isdecimal()]
    if not len(items) == len({*users} - {0}) == 3:
        raise ValueError("must be three different users, counted from 1, such as [1, 3, 5].")
    return users


def _marker(given: Any) -> float:
    try:
        return float(str(given).replace("−", "-"))
    except ValueError:
        raise ValueError("must be the number that marks a missing gain, such as -999.") from None


def _column(given: Any) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int) or not str(given).strip():
        raise ValueError("must name the one column that tells the users apart.")
    return str(given)


def _power(given: Any) -> str:
    """Kept as typed. Beside powers in dBm, a bare 20 must not pass for 20 W."""
    if not split_number(given)[1]:
        raise ValueError("needs its unit, such as 20 dBm or 100 mW.")
    POWER.positive()(given)
    return str(given)


class FileKeys(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    file: str | None = None
    uplink: Annotated[str | list[str] | None, BeforeValidator(_names)] = None
    downlink: Annotated[str | list[str] | None, BeforeValidator(_names)] = None
    values: Annotated[str | None, BeforeValidator(one_from(VALUES))] = None
    sent: Annotated[str | None, BeforeValidator(_power)] = None
    user_column: Annotated[str | None, BeforeValidator(_column)] = None
    users: Annotated[list[int] | None, BeforeValidator(_users)] = None
    missing: Annotated[str | None, BeforeValidator(one_from(["skip", "dead"]))] = None
    missing_value: Annotated[float | None, BeforeValidator(_marker)] = None
