"""What each topic's `check` takes from the config."""

from typing import Any

from mwrc.claims.paper_systems import SETUPS
from mwrc.model.system import System, system_of
from mwrc.settings.config import Config
from mwrc.settings.scenarios import solvable_with


def arguments_by_topic(config: Config) -> dict[str, dict[str, Any]]:
    def systems(scenario: str | None) -> dict[str, System]:
        """Of every scheme, drawn or not. Empty if the config has no such scenario."""
        if scenario not in config.scenarios:
            return {}
        setup = config.scenarios[scenario].setup
        return {scheme.name: system_of(setup, scheme) for scheme in solvable_with(setup)}

    game, board = config.game, config.scenarios.get("board_to_board")
    return {
        "rates": {},
        "theory": {},
        "cooperation": {name: systems(name) for name in ("unit_noise", "low_noise")},
        "methods": {"systems": {name: systems(name) for name in SETUPS if systems(name)}},
        "competition": {
            "systems": systems(game.scenario.name if game else None),
            "players": game and game.players,
            "starts": game and game.starts,
            "comparison_start": game and game.comparison_start,
        },
        "board_to_board": {
            "systems": systems("board_to_board"),
            "temperature": board and board.setup["link.temperature"],
            "decoder_estimate": board and board.decoder_estimate,
        },
    }
