"""Energy-efficient resource allocation for 3-way relay channels.

Powers are in W, gains linear, rates in bit/s/Hz and the global energy efficiency (GEE) in
bit/Hz/J. Equation numbers are those of Matthiesen, Zappone and Jorswieck, "Resource Allocation
for Energy-Efficient 3-Way Relay Channels". The names in `__all__` are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mwrc.analyses.whole import solve_scenario as solve_scenario
    from mwrc.analyses.whole import solve_study as solve_study
    from mwrc.analyses.whole import solve_sweep as solve_sweep
    from mwrc.answers.library import answer as answer
    from mwrc.channels import read_channels as read_channels
    from mwrc.formulas.known import define_scheme as define_scheme
    from mwrc.game import best_response as best_response
    from mwrc.game import find_equilibrium as find_equilibrium
    from mwrc.game import is_equilibrium as is_equilibrium
    from mwrc.model.hardware import Hardware as Hardware
    from mwrc.model.hardware import Link as Link
    from mwrc.model.hardware import decoder_power as decoder_power
    from mwrc.model.network import AsymmetricNetwork as AsymmetricNetwork
    from mwrc.model.network import Network as Network
    from mwrc.model.rates import sum_rate as sum_rate
    from mwrc.plots.paper.optima import plot_scenario as plot_scenario
    from mwrc.plots.study.notebook import plot_study as plot_study
    from mwrc.plots.sweep.winners import plot_sweep as plot_sweep
    from mwrc.settings.load import load_config as load_config
    from mwrc.solvers.evaluate import evaluate as evaluate
    from mwrc.solvers.maximize import maximize_gee as maximize_gee
    from mwrc.solvers.maximize import maximize_rate as maximize_rate

# Names load on first use, so that a workflow job depends only on the modules it needs.
_HOMES = {
    "AsymmetricNetwork": "model.network",
    "Hardware": "model.hardware",
    "Link": "model.hardware",
    "Network": "model.network",
    "answer": "answers.library",
    "best_response": "game",
    "decoder_power": "model.hardware",
    "define_scheme": "formulas.known",
    "evaluate": "solvers.evaluate",
    "find_equilibrium": "game",
    "is_equilibrium": "game",
    "load_config": "settings.load",
    "maximize_gee": "solvers.maximize",
    "maximize_rate": "solvers.maximize",
    "plot_scenario": "plots.paper.optima",
    "plot_study": "plots.study.notebook",
    "plot_sweep": "plots.sweep.winners",
    "read_channels": "channels",
    "solve_scenario": "analyses.whole",
    "solve_study": "analyses.whole",
    "solve_sweep": "analyses.whole",
    "sum_rate": "model.rates",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'mwrc' has no attribute {name!r}")
    return getattr(import_module(f"mwrc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
