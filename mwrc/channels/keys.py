"""The keys that say how to read a channel file, in the config and in `read_channels` alike."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

from mwrc.user_input import one_from

VALUES = {
    "power_gain": "power gains",
    "gain_db": "gains in dB",
    "path_loss_db": "path losses in dB",
    "coefficient": "coefficients",
}


def _names(given: Any) -> Any:
    items = given if isinstance(given, list) else [given] * 3
    if len(items) != 3 or not all(isinstance(item, str) and item for item in items):
        raise ValueError("must name one variable or dataset, or three columns.")
    return given


class FileKeys(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    file: str | None = None
    uplink: Annotated[str | list[str] | None, BeforeValidator(_names)] = None
    downlink: Annotated[str | list[str] | None, BeforeValidator(_names)] = None
    values: Annotated[str | None, BeforeValidator(one_from(VALUES))] = None
