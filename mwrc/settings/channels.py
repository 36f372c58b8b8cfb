"""The schema of a study's channels."""

import os
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from mwrc.channels.keys import FileKeys
from mwrc.model.arrays import from_db
from mwrc.model.quantities import COUNT
from mwrc.model.system import Setup
from mwrc.settings.fields import Count, Fault, parameter_keys
from mwrc.settings.typed import Fading, GainsFile, TypedGains
from mwrc.user_input import one_from

_HOPS = ("uplink_gain", "downlink_gain")
_PLACING = ("distances", "reference_distance", "path_loss_exponent")
_HOPS_DB = tuple(f"{hop}_db" for hop in _HOPS)


class ChannelKeys(parameter_keys("channels", study=True), FileKeys):  # type: ignore[misc]
    """One of three sources: a file, gains typed in, or a model with distances or fading."""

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
            raise ValueError("needs one source: file, or the gains, or distances and fading.")
        if of_file and self.file is None:
            raise Fault("file", None, f"is missing, and {min(of_file)} describes a file.")
        if typed:
            for hop in _HOPS:
                ways = len(typed & {hop, f"{hop}_db"})
                if ways > 1 or (hop == "uplink_gain" and not ways):
                    raise Fault(hop, None, f"give either it or {hop}_db.")
            if len({len(rows) for rows in self._gains()}) > 1:
                raise Fault("downlink_gain", None, "needs as many rows as the uplink's gains.")
        elif self.file is None:
            if self.fading is None and self.distances is None:
                raise Fault("fading", None, "is missing. Choose rayleigh or rician.")
            for key in sorted(given & {"draws", "seed", "reciprocal"}) if not self.fading else ():
                problem = "has no effect without fading. Choose rayleigh or rician, or remove it."
                raise Fault(key, getattr(self, key), problem)
            if self.fading == "rician" and self.k_factor_db is None:
                raise Fault("k_factor_db", None, "is missing. Rician fading needs it, such as 10.")
            if self.fading != "rician" and (k_factor := self.k_factor_db) is not None:
                raise Fault("k_factor_db", k_factor, "goes with rician fading, and no other.")
            for key in ("reference_distance", "path_loss_exponent"):
                if key in given and self.distances is None:
                    raise Fault(key, getattr(self, key), "has no effect without distances.")
        return self

    def typed(self, setup: Setup) -> GainsFile | TypedGains | Fading:
        if self.file is not None:
            keys = self.model_dump(include=self.model_fields_set - {"file"})
            return GainsFile(os.path.expanduser(self.file), keys)  # noqa: PTH111 (never raises)
        if not self.are_modelled:
            return TypedGains(np.hstack(self._gains()).tolist())
        drawn = self.given("k_factor_db", "draws", "seed", "reciprocal")
        if not self.fading:
            drawn |= {"draws": 1, "fades": False}
        return Fading(**drawn, mean_gain=setup.mean_gain.tolist())

    @property
    def are_modelled(self) -> bool:
        """Whether the gains follow from the link, and are not typed or stored."""
        return bool(self.fading or self.distances)

    @property
    def unused_defaults(self) -> set[str]:
        unset = type(self).model_fields.keys() - self.model_fields_set
        if self.fading:
            return set()
        return unset - set(_PLACING) if self.distances else unset

    def parameters(self) -> dict[str, Any]:
        placing = _PLACING if self.distances else ()
        return {f"channels.{k}": v for k, v in self.given("k_factor_db", *placing).items()}

    def _gains(self) -> list[list[list[float]]]:
        """The uplink's and the downlink's rows, linear. The downlink may be left out."""
        given = {hop: getattr(self, hop) for hop in _HOPS}
        given |= {key[:-3]: from_db(db).tolist() for key, db in self.given(*_HOPS_DB).items()}
        return [given[hop] or given["uplink_gain"] for hop in _HOPS]
