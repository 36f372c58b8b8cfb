"""Packed and missing numbers, as the attributes of netCDF's CF conventions describe them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mwrc.channels.array_files import widened
from mwrc.channels.cells import unit_of
from mwrc.channels.file import ChannelFile
from mwrc.channels.gains import RealOrComplex, is_marker


class Packing:
    def __init__(self, name: str, attributes: Mapping[str, Any], file: ChannelFile) -> None:
        self._name, self._attributes, self._file = name, attributes, file

    def text(self, attribute: str) -> str:
        """The attribute, in any case, if it is one text."""
        keys = (key for key in self._attributes if key.lower() == attribute)
        texts = {
            text.decode(errors="replace") if isinstance(text, bytes) else str(text)
            for text in next((np.ravel(self._attributes[key]) for key in keys), ())
        }
        return texts.pop() if len(texts) == 1 else ""

    @property
    def unit(self) -> str:
        unit = self.text("units") or self.text("unit")
        return "linear" if unit == "1" else unit_of(unit) or ""

    def masked(self, stored: NDArray[Any], fill: Any = None) -> RealOrComplex:
        """With NaN for the missing numbers. `fill` stands wherever nothing was written."""
        if self.text("_unsigned").lower() == "true" and stored.dtype.kind == "i":
            raise self._file.error(
                f": {self._name} is _Unsigned in a signed type. Save it unpacked."
            )
        low, high = self._numbers("valid_range", [-np.inf, np.inf], 2)
        is_missing = stored.real < self._numbers("valid_min", low, 1)
        is_missing |= stored.real > self._numbers("valid_max", high, 1)
        markers = [*self._numbers("_FillValue", []), *self._numbers("missing_value", [])]
        for marker in markers if fill is None else [*markers, fill]:
            # Packing puts true readings right beside the fill value.
            is_exact = stored.dtype.kind in "iu"
            is_missing |= stored == marker if is_exact else is_marker(widened(stored), marker)
        return np.where(is_missing, np.nan, widened(stored))

    def unpacked(self, numbers: RealOrComplex) -> RealOrComplex:
        return numbers * self._numbers("scale_factor", 1, 1) + self._numbers("add_offset", 0, 1)

    def _numbers(self, key: str, default: Any, count: int | None = None) -> NDArray[Any]:
        try:
            found = np.ravel(self._attributes.get(key, default))
            found = found if found.dtype.kind in "iu" else widened(found)
            return found.reshape(count or found.size)
        except (ValueError, TypeError):
            wanted = {1: "one number", 2: "two numbers"}.get(count or 0, "a number")
            raise self._file.error(f": the {key} of {self._name} is not {wanted}.") from None
