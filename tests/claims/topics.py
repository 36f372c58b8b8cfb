"""Each topic's check, called with a config as its rule calls it."""

from functools import cache

from mwrc.analyses.optima import along_snr
from mwrc.analyses.power_model import components
from mwrc.claims import board_to_board, competition, cooperation, methods, rates, theory
from mwrc.model.schemes import PESSIMISTIC_NNC, SCHEMES
from mwrc.settings.load import base_config, load_layers
from mwrc.table import Table


def config_with(edits):
    return load_layers([base_config()], edits)


def systems(scenario):
    if not scenario:
        return {}
    schemes = [*SCHEMES, *([PESSIMISTIC_NNC] if scenario.setup.hardware else [])]
    return {scheme: scenario.setup.system(scheme) for scheme in schemes}


def check_cooperation(config):
    return cooperation.check(
        *(systems(config.scenarios.get(n)) for n in ("unit_noise", "low_noise"))
    )


def check_methods(config):
    """On a few points of each axis, as the monotonic search is slow."""
    optima = [
        along_snr(scheme, scenario.systems[scheme], [-10, 10, 30, 200], solver).with_columns(
            scenario=name, scheme=scheme, method=solver.method
        )
        for name, scenario in config.scenarios.items()
        for scheme, solvers in scenario.solvers.items()
        for solver in solvers
        if solver.method == "monotonic"
    ]
    by_scenario = {name: systems(scenario) for name, scenario in config.scenarios.items()}
    return methods.check(Table.stack(optima) if optima else None, by_scenario)


def check_competition(config):
    if not (game := config.game):
        return competition.check({}, None, None, None)
    return competition.check(
        systems(game.scenario), game.players, game.starts, game.comparison_start
    )


def check_board_to_board(config):
    if not (scenario := config.scenarios.get("board_to_board")):
        return board_to_board.check(None, {}, None, None)
    link, estimate = scenario.setup.link, scenario.decoder_estimate
    parts = components(scenario.setup.hardware, link, estimate)
    return board_to_board.check(parts, systems(scenario), link, estimate)


TOPICS = {
    "rates": lambda _: rates.check(),
    "theory": lambda _: theory.check(),
    "cooperation": check_cooperation,
    "methods": check_methods,
    "competition": check_competition,
    "board_to_board": check_board_to_board,
}


@cache
def released():
    config = config_with({})
    return Table.stack(check(config).with_columns(topic=name) for name, check in TOPICS.items())
