"""The schema of a study's channels."""

import os
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from mwrc.channels.keys import FileKeys
from mwrc.model.arrays import from_db
from mwrc.model.quantities import COUNT
from mwrc.settings.fields import Count, Fault, parameter_keys
from mwrc.settings.typed import Fading, GainsFile, TypedGains
from mwrc.user_input import one_from

_HOPS = ("uplink_gain", "downlink_gain")


class ChannelKeys(parameter_keys("channels", study=True), FileKeys):  # type: ignore[misc]
    """One of three sources: a file, gains typed in, or random draws."""

    fading: Annotated[str | None, BeforeValidator(one_from(["rayleigh", "rician"]))] = None
    draws: Count = 1000
    seed: Annotated[int, BeforeValidator(replace(COUNT, low=0))] = 0
    reciprocal: bool = True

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
        drawn = self.given("k_factor_db", "draws", "seed", "reciprocal")
        return Fading(**drawn, mean_gain=mean_gain.tolist())

    def _gains(self) -> list[list[list[float]]]:
        """The uplink's and the downlink's rows, linear."""
        return [getattr(self, hop) or from_db(getattr(self, f"{hop}_db")).tolist() for hop in _HOPS]
