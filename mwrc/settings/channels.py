"""The schema of a study's channels."""

import os
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from mwrc.channels.keys import FileKeys
from mwrc.model.arrays import from_db
from mwrc.model.quantities import COUNT
from mwrc.model.setup import Setup
from mwrc.settings.fields import Count, Fault, parameter_keys
from mwrc.settings.typed import Fading, GainsFile, TypedGains
from mwrc.user_input import one_from

_HOPS = ("uplink_gain", "downlink_gain")
_PATH_LOSS = ("reference_distance", "path_loss_exponent")
_NEED_LENGTHS = (*_PATH_LOSS, "absorption_db_per_km")
_NEED_POSITIONS = ("relay_x", "relay_y", "relay_z", "direct_loss_db")
_HOPS_DB = tuple(f"{hop}_db" for hop in _HOPS)


class ChannelKeys(parameter_keys("channels", study=True), FileKeys):  # type: ignore[misc]
    """One of three sources: a file, gains typed in, or a model with places or draws."""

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
            self._check_places()
            self._check_draws()
        return self

    def _check_places(self) -> None:
        if self.distances and self.positions:
            raise Fault("positions", None, "replaces distances. Set one of the two to null.")
        for key in _NEED_POSITIONS:
            if key in self.model_fields_set and not self.positions:
                raise Fault(key, getattr(self, key), "has no effect without positions.")
        for key in _NEED_LENGTHS:
            if key in self.model_fields_set and not self._has_lengths:
                problem = "has no effect without distances or positions."
                raise Fault(key, getattr(self, key), problem)

    def _check_draws(self) -> None:
        if not self.are_modelled:
            raise Fault("fading", None, "is missing. Choose rayleigh or rician.")
        for key in sorted(self.model_fields_set & self._idle_keys_of_draws):
            problem = "has no effect without fading. Choose rayleigh or rician, or remove it."
            raise Fault(key, getattr(self, key), problem)
        if self.fading == "rician" and self.k_factor_db is None:
            raise Fault("k_factor_db", None, "is missing. Rician fading needs it, such as 10.")
        if self.fading != "rician" and (k_factor := self.k_factor_db) is not None:
            raise Fault("k_factor_db", k_factor, "goes with rician fading, and no other.")

    @property
    def _has_lengths(self) -> bool:
        return bool(self.distances or self.positions)

    @property
    def _are_drawn(self) -> bool:
        return bool(self.fading) or self.shadowing_db is not None

    @property
    def _idle_keys_of_draws(self) -> set[str]:
        if self.fading:
            return set()
        return {"reciprocal"} if self._are_drawn else {"draws", "seed", "reciprocal"}

    def typed(self, setup: Setup) -> GainsFile | TypedGains | Fading:
        if self.file is not None:
            keys = self.model_dump(include=self.model_fields_set - {"file"})
            return GainsFile(os.path.expanduser(self.file), keys)  # noqa: PTH111 (never raises)
        if not self.are_modelled:
            return TypedGains(np.hstack(self._gains()).tolist())
        draws = self.draws if self._are_drawn else 1
        model = Fading(
            draws=draws, seed=self.seed, reciprocal=self.reciprocal, fades=bool(self.fading)
        )
        return model.following(setup)

    @property
    def are_modelled(self) -> bool:
        """Whether the gains follow from the link, and are not typed or stored."""
        return self._are_drawn or self._has_lengths

    @property
    def unused_defaults(self) -> set[str]:
        unset = type(self).model_fields.keys() - self.model_fields_set
        if self.fading:
            return set()
        if not self.are_modelled:
            return unset
        if self._has_lengths:
            return self._idle_keys_of_draws
        return self._idle_keys_of_draws | set(_PATH_LOSS)

    def parameters(self) -> dict[str, Any]:
        keys = ["k_factor_db", "shadowing_db"]
        if self._has_lengths:
            keys += ["distances", "positions", *_NEED_LENGTHS, *_NEED_POSITIONS]
        return {f"channels.{key}": value for key, value in self.given(*keys).items()}

    def _gains(self) -> list[list[list[float]]]:
        """The uplink's and the downlink's rows, linear. The downlink may be left out."""
        given = {hop: getattr(self, hop) for hop in _HOPS}
        given |= {key[:-3]: from_db(db).tolist() for key, db in self.given(*_HOPS_DB).items()}
        return [given[hop] or given["uplink_gain"] for hop in _HOPS]
