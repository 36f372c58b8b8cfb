"""From the validated keys to the typed `Config`: look up each name, and check across sections."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from mwrc.model.catalog import CATALOG
from mwrc.model.grids import grid_values
from mwrc.model.parameters import PARAMETERS
from mwrc.model.quantities import Choice
from mwrc.model.setup import Setup
from mwrc.settings.config import Config, Game, Scenario, Study
from mwrc.settings.extending import parents_first
from mwrc.settings.fields import Fault, inside
from mwrc.settings.inheritance import inherited
from mwrc.settings.listing import as_text, by_entry, entries
from mwrc.settings.overrides import scenario_in_effect, study_in_effect
from mwrc.settings.schema import GameKeys, Settings
from mwrc.settings.slips import likely_slips, system_slips
from mwrc.settings.typed import Players, Solver, Style
from mwrc.settings.typed_slips import typed_slips
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.user_input import likely_fix

Entry = TypeVar("Entry")


def link(settings: Settings, as_typed: Mapping[str, Any], extended: Mapping[str, Any]) -> Config:
    """`as_typed` and `extended` are the unparsed config, before and after `extends` is applied."""
    solvers = {
        name: Solver(name, m.rtol, m.max_iterations) for name, m in SYMMETRIC_METHODS.items()
    }
    solvers |= {name: replace(solvers[name], **r.given()) for name, r in settings.solvers.items()}
    scenarios, studies, sweeps, axes = {}, {}, {}, {}
    scenario_keys, study_keys = {}, {}
    for name, scenario in settings.scenarios.items():
        scenario_keys[name] = keys = scenario_in_effect(scenario, as_typed["scenarios"][name])
        with inside(f"scenarios.{name}"):
            scenarios[name], axes[name] = keys.typed(name, solvers), keys.snr_db
    # Parents come first, so that a fault is named where it was typed.
    for name in parents_first(as_typed.get("asymmetric", {}), settings.asymmetric):
        study, own = settings.asymmetric[name], as_typed["asymmetric"][name]
        with inside(f"asymmetric.{name}"):
            below = Setup({})
            if study.scenario is not None:
                below = _find("scenario", study.scenario, scenarios).setup
            study_keys[name] = study = study_in_effect(study, below, own)
            typed = study.typed(name, below, axes.get(study.scenario or ""), own)
            origins = inherited(typed, study, as_typed["asymmetric"])
            studies[name] = replace(typed, inherited=origins)
    studies = dict(sorted(studies.items()))
    settings = settings.model_copy(update={"scenarios": scenario_keys, "asymmetric": study_keys})
    for name, sweep in settings.sweeps.items():
        with inside(f"sweeps.{name}"):
            if (sweep.scenario is None) == (sweep.study is None):
                raise Fault("scenario", sweep.scenario, "give either it or study.")
            base: Scenario | Study = (
                _find("scenario", sweep.scenario or "", scenarios)
                if sweep.study is None
                else _find("study", sweep.study, studies)
            )
            axis = axes[base.name] or [0.0] if sweep.study is None else base.snr_db
            sweeps[name] = sweep.typed(name, base, float(grid_values(axis)[-1]), solvers["exact"])
    grids = {  # a swept floor is known only now, in bit/s/Hz
        (place := f"sweeps.{name}.vary.{key}"): (place, grid, sweep.variation.units[key])
        for name, sweep in sweeps.items()
        for key, grid in sweep.variation.vary.items()
        if not isinstance(PARAMETERS[key].quantity, Choice)
    }
    listed = {
        entry: [grids.get(row[0], row) for row in entries(keys, entry)]
        for entry, keys in by_entry(settings)
    }
    setups = {
        "scenarios": {name: scenario.setup for name, scenario in scenarios.items()},
        "asymmetric": {name: study.setup for name, study in studies.items()},
        "sweeps": {name: sweep.base.setup for name, sweep in sweeps.items()},
    }
    return Config(
        rates_snr_db=settings.rates.snr_db if settings.rates else None,
        scenarios=scenarios,
        game=_game(settings.game, scenarios) if settings.game else None,
        convergence=_convergence(settings, scenarios, solvers),
        sweeps=sweeps,
        asymmetric=studies,
        figures=Style(**settings.figures.given()),
        slips=[
            *(slip for entry, rows in listed.items() for slip in likely_slips(entry, rows)),
            *system_slips(settings, scenarios, studies, sweeps),
            *typed_slips(as_typed, extended, setups),
        ],
        rows={
            entry: [(key, as_text(value), unit) for key, value, unit in rows]
            for entry, rows in listed.items()
        },
    )


def _find(key: str, name: str, known: Mapping[str, Entry]) -> Entry:
    if name not in known:
        fix = f"{likely_fix(name, known)} Or remove this section too."
        raise Fault(key, name, f"there is no such {key}. {fix}")
    return known[name]


def _without_floor(section: str, name: str, scenarios: Mapping[str, Scenario]) -> Scenario:
    with inside(section):
        scenario = _find("scenario", name, scenarios)
        if scenario.setup.has_floor:
            problem = f"{section} cannot honour its min_rate. Name another, or set {section}: null."
            raise Fault("scenario", name, problem)
    return scenario


def _game(keys: GameKeys, scenarios: Mapping[str, Scenario]) -> Game:
    given = keys.given() | {"scenario": _without_floor("game", keys.scenario, scenarios)}
    players = Players(**{key: given.pop(key) for key in ("p_circuit_users", "p_circuit_relay")})
    return Game(**given, players=players)


def _convergence(
    settings: Settings, scenarios: Mapping[str, Scenario], solvers: Mapping[str, Solver]
) -> Scenario | None:
    if not (keys := settings.convergence):
        return None
    lineup = CATALOG.pick(keys.schemes)
    fitting = {
        scheme.name: [
            solvers[name] for name, method in SYMMETRIC_METHODS.items() if method.fits(scheme)
        ]
        for scheme in lineup
    }
    scenario = _without_floor("convergence", keys.scenario, scenarios)
    return replace(scenario, snr_db=[keys.snr_db], schemes=keys.schemes, solvers=fitting)
