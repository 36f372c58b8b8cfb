"""The schema of a study's channels."""

import os
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from mwrc.channels.keys import FileKeys
from mwrc.model.arrays import from_db
from mwrc.settings.fields import Count, Fault, PerUser, Section
from mwrc.settings.quantities import COUNT, DECIBELS, FACTOR, LENGTH, Quantity
from mwrc.settings.typed import Fading, GainsFile, TypedGains
from mwrc.user_input import one_from

_HOPS = ("uplink_gain", "downlink_gain")


def _gain_rows(quantity: Quantity) -> BeforeValidator:
    def parse(given: Any) -> list[list[float]]:
        nested = isinstance(given, list) and bool(given) and isinstance(given[0], list)
        return [PerUser(quantity)(row) for row in (given if nested else [given])]

    return BeforeValidator(parse)


Gains = Annotated[list[list[float]] | None, _gain_rows(replace(FACTOR, example="1e-6"))]
GainsDb = Annotated[list[list[float]] | None, _gain_rows(DECIBELS)]


class ChannelKeys(Section, FileKeys):
    """One of three sources: a file, gains typed in, or random draws."""

    uplink_gain: Gains = None
    downlink_gain: Gains = None
    uplink_gain_db: GainsDb = None
    downlink_gain_db: GainsDb = None
    fading: Annotated[str | None, BeforeValidator(one_from(["rayleigh", "rician"]))] = None
    k_factor_db: Annotated[float | None, BeforeValidator(DECIBELS)] = None
    draws: Count = 1000
    seed: Annotated[int, BeforeValidator(replace(COUNT, low=0))] = 0
    reciprocal: bool = True
    distances: Annotated[list[float] | None, BeforeValidator(PerUser(LENGTH))] = None
    reference_distance: Annotated[float, BeforeValidator(LENGTH)] = 1.0
    path_loss_exponent: Annotated[float, BeforeValidator(replace(FACTOR, high=10))] = 2.0

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = self.model_fields_set
        typed = {key for key in given if key.startswith(_HOPS)}
        of_file = given & FileKeys.model_fields.keys()
        if sum(map(bool, (of_file, typed, given - typed - of_file))) != 1:
            raise ValueError("needs one source: file, or the gains, or fading with its settings.")
        if of_file and self.file is None:
            raise Fault("file", None, f"is missing, and {min(of_file)} describes a file.")
        if typed:
            for hop in _HOPS:
                if len(typed & {hop, f"{hop}_db"}) != 1:
                    raise Fault(hop, None, f"give either it or {hop}_db.")
            if len({len(rows) for rows in self._gains()}) > 1:
                raise Fault("downlink_gain", None, "needs as many rows as the uplink's gains.")
        elif self.file is None:
            if self.fading is None:
                raise Fault("fading", None, "is missing. Choose rayleigh or rician.")
            if (self.fading == "rician") != (self.k_factor_db is not None):
                raise Fault(
                    "k_factor_db", self.k_factor_db, "goes with rician fading, and no other."
                )
            for key in ("reference_distance", "path_loss_exponent"):
                if key in given and self.distances is None:
                    raise Fault(key, getattr(self, key), "has no effect without distances.")
        return self

    def typed(self, gain: float) -> GainsFile | TypedGains | Fading:
        """`gain` is the mean of draws at the reference distance."""
        if self.file is not None:
            keys = self.model_dump(include=self.model_fields_set - {"file"})
            return GainsFile(os.path.expanduser(self.file), keys)  # noqa: PTH111 (never raises)
        if self.fading is None:
            return TypedGains(np.hstack(self._gains()).tolist())
        distances = np.array(self.distances or [self.reference_distance] * 3)
        mean_gain = gain * np.float_power(
            self.reference_distance / distances, self.path_loss_exponent
        )
        return Fading(**self.given(Fading), mean_gain=mean_gain.tolist())

    def _gains(self) -> list[list[list[float]]]:
        """The uplink's and the downlink's rows, linear."""
        return [getattr(self, hop) or from_db(getattr(self, f"{hop}_db")).tolist() for hop in _HOPS]
