"""Grids as users write them: a list, one value, or a range."""

import math
from dataclasses import dataclass
from typing import Any

from mwrc.model.grids import Grid, grid_values
from mwrc.model.quantities import COUNT, Choice, Quantity, rounded, split_number
from mwrc.user_input import likely_fix

MAX_CURVE_POINTS = 100_000
MAX_SWEEP_POINTS = 100_000_000
_LISTED_UP_TO = 2000
RANGE_KEYS = ("start", "stop", "step", "num", "spacing")


@dataclass(frozen=True)
class GridOf:
    quantity: Quantity
    most: int = MAX_CURVE_POINTS

    def __call__(self, given: Any) -> Grid:
        if isinstance(given, dict) and isinstance(self.quantity, Choice):
            raise ValueError(f"has no range. Write [{', '.join(self.quantity.names)}].")
        if isinstance(given, dict):
            return self._range(given)
        if isinstance(given, str) and (":" in given or ".." in given):
            raise ValueError("is not a grid. Write a range like {start: 0, stop: 20, step: 5}.")
        items = given if isinstance(given, list) else [given]
        self._check_size(len(items))
        label = "the entry" if isinstance(given, list) else "the value"
        return sorted({_part(label, self.quantity, item) for item in items})

    def _range(self, given: dict[str, Any]) -> Grid:
        for key in given:
            if key not in RANGE_KEYS:
                raise ValueError(f"a range has no key {key!r}. {likely_fix(key, RANGE_KEYS)}")
        if not {"start", "stop"} <= set(given) or ("step" in given) == ("num" in given):
            raise ValueError("a range needs start, stop, and either step or num.")
        start, stop = (_part(key, self.quantity, given[key]) for key in ("start", "stop"))
        if "num" in given:
            in_decibels = "dB" not in self.quantity.unit and "dB" in str(given["start"])
            spacing = given.get("spacing", "log" if in_decibels else "linear")
            if spacing not in ("linear", "log"):
                raise ValueError(f"spacing {spacing!r} must be linear or log.")
            _check_logarithmic(spacing, start, stop)
            count = int(_part("num", COUNT, given["num"]))
            if count == 1 and start != stop:
                raise ValueError("num must be at least 2 to reach from start to stop.")
        elif "spacing" in given:
            raise ValueError("spacing goes with num. Replace step by num.")
        else:
            spacing, count, stop = self._stepped(start, stop, given["step"])
        self._check_size(count)
        start, stop = sorted((start, rounded(stop)))
        grid: Grid = {"start": start, "stop": stop, "num": count, "spacing": spacing}
        if count > _LISTED_UP_TO:
            return grid
        # As a list, a range equals the same values typed in.
        noise = 1e-13 * max(-start, stop) if start < 0 else 0.0
        digits = -math.ceil(math.log10(noise)) if noise else 300
        return sorted({rounded(round(value, digits)) for value in grid_values(grid).tolist()})

    def _stepped(self, start: float, stop: float, typed: Any) -> tuple[str, int, float]:
        """The spacing, the number of points and the last point."""
        number, unit = _part("step", split_number, typed)
        spacing = "log" if unit == "dB" and self.quantity.unit != "dB" else "linear"
        _check_logarithmic(spacing, start, stop)
        decade = self.quantity.decibels_per_decade
        if spacing == "log":
            span, step = decade * math.log10(stop / start), number
        elif unit in ("dBm", "dBW"):
            raise ValueError(f"step {typed!r} is a level. Write {number:g} dB.")
        else:
            span, step = stop - start, _part("step", self.quantity.convert, typed)
            step -= self.quantity.convert(f"0 {unit}")  # a difference, so that 10 °C is 10 K
        if step == 0:
            raise ValueError("step must not be 0.")
        if span * step < 0:
            raise ValueError("is empty: step leads away from stop. Swap start and stop.")
        steps = math.floor(min(span / step, 1e18) * (1 + 1e-12) + 1e-9)
        last = start * 10 ** (steps * step / decade) if spacing == "log" else start + steps * step
        return spacing, steps + 1, stop if abs(steps * step - span) <= 1e-9 * abs(step) else last

    def _check_size(self, count: int) -> None:
        if count == 0:
            raise ValueError("is empty. Give values like [0, 10], or {start: …, stop: …, step: …}.")
        if count > self.most:
            raise ValueError(f"has {count:,} points; the maximum is {self.most:,}. Use fewer.")


def _check_logarithmic(spacing: str, start: float, stop: float) -> None:
    if spacing == "log" and min(start, stop) <= 0:
        raise ValueError("logarithmic spacing needs start and stop above 0.")


def _part(name: str, parse: Any, given: Any) -> Any:
    try:
        return parse(given)
    except ValueError as error:
        raise ValueError(f"{name} {given!r} {error}") from None


def unit_of_last(given: Any) -> str:
    """The unit in which the end of a grid was typed."""
    last = given.get("stop") if isinstance(given, dict) else given
    try:
        return split_number(last[-1] if isinstance(last, list) and last else last)[1]
    except ValueError:  # the grid's parser says what is wrong
        return ""
