"""Each topic's check, with the arguments of its rule, and its input files computed on the spot."""

from functools import cache
from importlib import import_module

from mwrc.analyses.optima import along_snr
from mwrc.analyses.power_model import components
from mwrc.claims.arguments import arguments_by_topic
from mwrc.settings.load import base_config, load_layers
from mwrc.table import Table


def config_with(edits):
    return load_layers([base_config()], edits)


TOPICS = list(arguments_by_topic(config_with({})))


def monotonic_optima(config):
    """On a few points of each axis, as that search is slow."""
    optima = [
        along_snr(scenario.systems[scheme], [-10, 10, 30, 200], solver).with_columns(
            scenario=name, scheme=scheme, method=solver.method
        )
        for name, scenario in config.scenarios.items()
        for scheme, solvers in scenario.solvers.items()
        for solver in solvers
        if solver.method == "monotonic"
    ]
    return Table.stack(optima) if optima else None


def check(topic, config):
    arguments = arguments_by_topic(config)[topic]
    if topic == "methods":
        arguments["optima"] = monotonic_optima(config)
    if topic == "board_to_board":
        board = config.scenarios.get(topic)
        parts = board and components(board.setup.hardware, board.setup.link, board.decoder_estimate)
        arguments["components"] = parts
    return import_module(f"mwrc.claims.{topic}").check(**arguments)


@cache
def released():
    return Table.stack(check(topic, config_with({})).with_columns(topic=topic) for topic in TOPICS)
