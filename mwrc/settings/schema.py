"""The schema of the whole config. docs/config.md describes every key."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator

from mwrc.model.catalog import SYMMETRIC_SCHEMES
from mwrc.model.quantities import COUNT, FACTOR, LENGTH, SHARE, TOLERANCE
from mwrc.settings.fields import Decibels, Section, SnrGrid, named, parameter_keys, some_of
from mwrc.settings.ranges import GridOf
from mwrc.settings.scenarios import ScenarioKeys
from mwrc.settings.studies import StudyKeys
from mwrc.settings.sweeps import SweepKeys
from mwrc.settings.typed import Style
from mwrc.settings.written import by_defined
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.user_input import one_from

Schemes = Annotated[list[str], BeforeValidator(some_of(SYMMETRIC_SCHEMES.names))]


class RatesKeys(Section):
    snr_db: SnrGrid


class GameKeys(parameter_keys("game")):  # type: ignore[misc]
    scenario: str
    starts: Annotated[list[float], BeforeValidator(GridOf(SHARE, most=50))]
    comparison_start: Annotated[float, BeforeValidator(SHARE)] = 1.0
    start_schemes: Schemes = ["df", "nnc"]  # noqa: RUF012
    paths_snr_db: Decibels = 5.0


class ConvergenceKeys(Section):
    scenario: str
    snr_db: Decibels
    schemes: Schemes


class StoppingRule(Section):
    rtol: Annotated[float | None, BeforeValidator(TOLERANCE)] = None
    max_iterations: Annotated[int | None, BeforeValidator(COUNT)] = None


def _keyed_by(choices: list[str]) -> Callable[[Any], Any]:
    def parse(given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError(f"must hold keys from: {', '.join(choices)}.")
        return {one_from(choices)(key): value for key, value in sorted(given.items())}

    return parse


def _color(given: Any) -> str:
    from matplotlib.colors import is_color_like, to_hex  # slow to load, and seldom needed

    if not is_color_like(given):
        raise ValueError("is not a colour. Write a name such as teal, or '#0072b2' in quotes.")
    return to_hex(given)


_WIDTH = BeforeValidator(replace(LENGTH, low=0.05, high=0.5))
_FONT_SIZE = BeforeValidator(replace(FACTOR, example="9", low=4, high=24))
_DPI = BeforeValidator(replace(COUNT, example="200", low=30, high=1200))


class FiguresKeys(Section):
    width: Annotated[float, _WIDTH] = Style.width
    total_width: Annotated[float | None, _WIDTH] = None
    font_size: Annotated[float, _FONT_SIZE] = Style.font_size
    dpi: Annotated[int, _DPI] = Style.dpi
    colors: Annotated[
        dict[str, Annotated[str, BeforeValidator(_color)]],
        BeforeValidator(by_defined(lambda defined: _keyed_by(defined.names))),
    ] = {}  # noqa: RUF012


class Settings(Section):
    """A section that is absent is not built."""

    rates: RatesKeys | None = None
    scenarios: Annotated[dict[str, ScenarioKeys], BeforeValidator(named)] = {}  # noqa: RUF012
    game: GameKeys | None = None
    convergence: ConvergenceKeys | None = None
    solvers: Annotated[
        dict[str, StoppingRule], BeforeValidator(_keyed_by(list(SYMMETRIC_METHODS)))
    ] = {}  # noqa: RUF012
    sweeps: Annotated[dict[str, SweepKeys], BeforeValidator(named)] = {}  # noqa: RUF012
    asymmetric: Annotated[dict[str, StudyKeys], BeforeValidator(named)] = {}  # noqa: RUF012
    figures: FiguresKeys = FiguresKeys.model_construct()

    @classmethod
    def known_keys(cls) -> list[str]:
        return [*super().known_keys(), "schemes"]  # `load` has read it by now
