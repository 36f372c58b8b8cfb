"""Small tables for every figure, and the figures as drawn from them."""

import io
from dataclasses import dataclass, replace
from functools import cache, partial
from unittest.mock import patch

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from street import answered, configured, looked_at, table_of, with_flags

from mwrc import load_config, solve_scenario, solve_sweep
from mwrc.analyses import equilibria, game, optima, power_model, ranking, rates
from mwrc.analyses.study_means import average
from mwrc.analyses.sweeps import solve_points
from mwrc.contest.outcomes import POWERS
from mwrc.model.catalog import CATALOG, STUDY_SCHEMES
from mwrc.model.grids import product_size
from mwrc.model.horizons import EACH_CHANNEL
from mwrc.model.switches import Switches
from mwrc.plots.paper import convergence, diagrams, floors, hardware
from mwrc.plots.paper import game as game_plots
from mwrc.plots.paper.equilibria import ranges_and_sets
from mwrc.plots.paper.optima import gee_against_snr
from mwrc.plots.paper.rates import sum_rates
from mwrc.plots.study import break_even
from mwrc.plots.study import means as studies
from mwrc.plots.study import sample as study_sample
from mwrc.plots.sweep.about import AboutSweep
from mwrc.plots.sweep.service import service
from mwrc.plots.sweep.throughput import against_throughput
from mwrc.plots.sweep.winners import winners
from mwrc.settings.typed import AboutStudy, Handicap, Solver, Style, Variation
from mwrc.table import Table
from mwrc.wording.study import Sample

INCH = 0.0254
COLUMN = Style(total_width=3.5 * INCH, font_size=8, dpi=100)
CONFIG, EXACT = load_config(), Solver("exact", 1e-9, 100)
BOARD, GAME = CONFIG.scenarios["board_to_board"], CONFIG.game
FLOOR = 4.0  # in bit/s/Hz; on the board at 30 dB, DF and AF-IAN cannot carry it
LONG_NAME = "the_$long$_name_of_a_measurement_campaign_" * 3
UNITS = {"min_rate": "bit/s/Hz", "snr_db": "dB", "hardware.adc": "W"}


def scenario(base=BOARD, min_rate=0.0, **changes):
    solvers = {scheme: [EXACT] for scheme in base.schemes}
    return replace(
        base, setup=base.setup.changed({"min_rate": min_rate}), solvers=solvers, **changes
    )


def optima_of(*scenarios):
    frame = pd.concat(solve_scenario(s).assign(scenario=s.name) for s in scenarios)
    return Table({name: frame[name].tolist() for name in frame})


def gee_figure(*scenarios, **changes):
    table = optima_of(*scenarios).with_columns(**changes)
    return partial(gee_against_snr, optima=table, systems={s.name: s.systems for s in scenarios})


def sweep_figure(vary, points=None, handicap=None, typed=None, **changes):
    own = {"units": {key: UNITS[key] for key in vary}, "schemes": BOARD.schemes} | changes
    own["schemes"] = CATALOG.pick(own["schemes"])
    snr_db = None if "snr_db" in vary else 30.0
    variation = Variation(setup=BOARD.setup, snr_db=snr_db, vary=vary, solver=EXACT, **own)
    points = points or solve_points(variation, [0, product_size(vary)])
    halves = [points.take(slice(1)), points.take(slice(1, None))]
    about = AboutSweep(LONG_NAME, LONG_NAME, variation, typed or {}, handicap)
    return partial(winners, points=halves, sweep=about)


def study_optima(snr_db=(0.0, 10.0, 20.0)):
    """Four channels. None can be served at 0 dB, and AF-IAN serves only the last, starving one."""
    rows = []
    for channel, snr in np.ndindex(4, len(snr_db)):
        for scheme, best in {"outer": 4, "df": 2, "nnc": 1 + channel / 2, "af_ian": 0.5}.items():
            feasible = snr_db[snr] > 0 and (scheme != "af_ian" or channel == 3)
            gee, shares = feasible * best * snr_db[snr] / 10, (1, 2, 0 if scheme == "af_ian" else 1)
            point = channel, snr_db[snr], scheme, gee, gee * 1.001, True, feasible
            rows.append((*point, *(gee * share for share in shares)))
    names = "channel snr_db scheme gee upper_bound converged feasible rate_1 rate_2 rate_3"
    table = Table.from_rows(names.split(), rows)
    return table.with_columns(p_drawn=4.0, **dict.fromkeys(POWERS, 0.5))


def study_figure(function, instances=None, *, min_rate=0.5, handicap=None, **switches):
    instances = instances or study_optima()
    halved = instances.with_columns(gee=instances.gee / 2)
    solvers = [Solver("global", 1e-3, 1), Solver("alternating", 1e-3, 1)]
    axis, schemes = (list(instances.groups(name)) for name in ("snr_db", "scheme"))
    means = average(
        [[instances], [halved]], solvers, axis, CATALOG.pick(schemes), EACH_CHANNEL, None
    )
    setup = BOARD.setup.changed({"min_rate": min_rate})
    about = AboutStudy(LONG_NAME, setup, CATALOG.pick(schemes), Switches(**switches), handicap)
    return partial(function, means=means, study=about)


def tied_map():
    """A study's sweep with a winner, a tie, a proven outage and a point that was not decided."""
    vary = {"min_rate": [0.0, 1.0], "snr_db": [0.0, 10.0]}
    gee = np.array([1.0, 2.0, 0.0, 0.0])
    points = {
        "min_rate": [0.0, 0.0, 1.0, 1.0],
        "snr_db": [0.0, 10.0, 0.0, 10.0],
        "gee": gee,
        "margin": [1.0, 0.0, np.nan, np.nan],
        "winner": ["df", "nnc", "none", "none"],
        "winners": ["df", "df nnc af_snd af_ian af_best", "none", "none"],
        "winners_overall": ["nnc", "df nnc", "none", "none"],
        "converged": [True, True, True, False],
        "feasible": gee > 0,
        "channels": 1,
        "carrying_channels": 1,
    }
    switches = Switches(equal_rates=True)
    return sweep_figure(
        vary, with_flags(Table(points), STUDY_SCHEMES.names), Handicap.NO_TURNS, switches=switches
    )


def close_race():
    """A study's sweep on few channels, whose middle point is too close to call."""
    study = {"extends": "street", "min_rate": None, "schemes": ["df", "af_snd"]}
    study["channels"] = {"fading": "rayleigh", "draws": 6, "seed": 4}
    keys = {"study": "mine", "vary": {"link.antenna_gain_db": [-20, 5, 40]}}
    sweep = configured(asymmetric={"mine": study}, sweeps={"mine": keys}).sweeps["mine"]
    about = AboutSweep("mine", "mine", sweep.variation, sweep.typed_units, channels=6)
    return partial(winners, points=[table_of(solve_sweep(sweep))], sweep=about)


def dynamics(schemes, starts):
    played = GAME.scenario
    return Table.stack(
        game.along_snr(played.systems[s], played.snr_db, GAME.players, start).with_columns(
            scheme=s, start=f"{start:g}"
        )
        for s in schemes
        for start in starts
    )


def comparison(start):
    played = scenario(GAME.scenario)
    tables = {"cooperative": optima_of(played), "competitive": dynamics(played.schemes, [start])}
    settings = {"systems": played.systems, "players": GAME.players, "start": start}
    return partial(game_plots.comparison, **tables, **settings)


def _of_the_street():
    """The further figures of a study and of its sweeps, which solve when they are drawn."""

    def sampled(figure, table, style):
        study, found = looked_at(schemes=list(STUDY_SCHEMES.with_relay.names))
        return figure(style, found[table], study.name, Sample(1, 1, None), "")

    def policy(style):
        channels = {"fading": "rayleigh", "draws": 30, "seed": 1}
        slots = looked_at(channels=channels, long_term=True, schemes=["df", "tdma"])[1]["schedule"]
        return study_sample.policy_figure(style, slots, "street", Sample(30, 30, None), "")

    def awake(style):
        slots = looked_at(traffic="5 Mbit/s", sleep_share=0.01)[1]["schedule"]
        return study_sample.schedule_figure(style, slots, "street", Sample(1, 1, None), "", True)

    def broken_even(style):
        keys = ["hardware.decoder", "link.noise_figure_db", "min_rate", "hardware.lna"]
        answer = answered(keys, schemes=["df", "af_ian"])
        rows, about = answer.found.break_even, answer.study.about
        rows = rows.with_columns(upper_checked=rows.key != "min_rate")
        return break_even.figure(style, rows, about, Sample(1, 1, None), "")

    def swept(vary, style):
        sweep = configured(sweeps={"mine": {"study": "street", "vary": vary}}).sweeps["mine"]
        about = AboutSweep("mine", "street", sweep.variation, sweep.typed_units)
        return service(style=style, points=[table_of(solve_sweep(sweep))], sweep=about)

    def placed(figure, vary, style):
        study = {"extends": "street", "schemes": ["df", "direct"]}
        study["channels"] = {"distances": None, "positions": [[0, 20], [-50, 0], [120, 0]]}
        layer = {"asymmetric": {"mine": study}, "sweeps": {"mine": {"study": "mine", "vary": vary}}}
        sweep = configured(**layer).sweeps["mine"]
        about = AboutSweep("mine", "mine", sweep.variation, sweep.typed_units)
        return figure(style=style, points=[table_of(solve_sweep(sweep))], sweep=about)

    spots = {"channels.relay_x": [-40, 0, 40, 80], "channels.relay_y": [-20, 20, 60]}
    floors = {"min_rate": ["0.1 Gbit/s", "9 Gbit/s"]}
    return {
        "street_break_even": broken_even,
        "street_budget": partial(sampled, study_sample.budget_figure, "budget"),
        "street_policy": policy,
        "street_time_awake": awake,
        "street_schedule": partial(sampled, study_sample.schedule_figure, "schedule"),
        "sweep_places": partial(placed, winners, spots),
        "sweep_throughput": partial(placed, against_throughput, {"min_rate": [0, 0.3, 0.6, 30]}),
        "outage_curves": partial(swept, floors),
        "outage_traffic": partial(swept, {"traffic": ["1 Mbit/s", "9 Gbit/s"]}),
        "outage_map": partial(swept, floors | {"link.frequency": ["6 GHz", "28 GHz"]}),
        "outage_means": partial(swept, floors | {"psi": 20, "phi": 20}),
    }


def _figures():
    floored, players = scenario(min_rate=FLOOR, name=LONG_NAME), GAME.players
    two = {scheme: GAME.scenario.systems[scheme] for scheme in ("df", "nnc")}
    board = {"scenario": LONG_NAME, "snr_db": 30.0}
    charged = {scheme: scheme for scheme in BOARD.schemes}
    traces = (optima.convergence(two[s], 10.0, EXACT).with_columns(scheme=s) for s in two)
    ranges, sets = equilibria.tabulate(GAME.scenario.systems, [-10.0, 0.0, 10.0], 5.0, players)
    floor_axis = np.linspace(0, 6, 13).tolist()
    return {
        "fig1": diagrams.system_model,
        "fig2": diagrams.side_information,
        "fig3": partial(sum_rates, rates=rates.sum_rates(CONFIG.rates_snr_db)),
        "fig4": gee_figure(*(scenario(CONFIG.scenarios[s]) for s in ("unit_noise", "low_noise"))),
        "fig5": comparison(1.0),
        "fig6": partial(game_plots.starts, reached=dynamics(two, [1, 0.01]), players=players),
        "responses": partial(
            game_plots.responses,
            curves=game.response_curves(two, 5.0, players),
            paths=game.response_path(two, 5.0, players, 1.0).with_columns(start="1"),
            snr_db=5.0,
            players=players,
        ),
        "equilibria": partial(
            ranges_and_sets, ranges=ranges, sets=sets, snr_db=5.0, players=players
        ),
        "convergence": partial(
            convergence.error_against_work,
            traces=Table.stack(traces).with_columns(method="exact"),
            systems=two,
            snr_db=10.0,
        ),
        "floored": gee_figure(floored),
        "trade_off": partial(
            floors.trade_off,
            floors=optima.along_floor(BOARD.systems, 30.0),
            systems=BOARD.systems,
            **board,
        ),
        "budget": partial(
            hardware.budget,
            optima=optima_of(floored),
            circuits=power_model.tabulate(BOARD.setup.hardware, None, None, charged)[0],
            scenario=LONG_NAME,
            systems=floored.systems,
        ),
        "ranking": partial(
            hardware.ranking,
            gains=ranking.rank_components(floored.setup, 30.0, BOARD.lineup),
            min_rate=FLOOR,
            **board,
        ),
        "sweep_curves": sweep_figure({"min_rate": floor_axis}),
        "sweep_map": sweep_figure({"min_rate": floor_axis, "hardware.adc": [1e-3, 0.03, 1.0]}),
        "sweep_wins": sweep_figure({"min_rate": [0, 9], "snr_db": [0, 30], "hardware.adc": [0.4]}),
        "sweep_close": close_race(),
        "sweep_tie": tied_map(),
        "study_gee": study_figure(studies.gee, handicap=Handicap.NO_TURNS),
        "study_bars": study_figure(studies.gee, study_optima([10.0])),
        "study_overall": study_figure(studies.overall, handicap=Handicap.NO_TURNS),
        "study_share_bars": study_figure(studies.shares, study_optima([10.0])),
        "sweep_typed_units": sweep_figure(
            {"hardware.adc": [1e-3, 1e-2, 0.1], "min_rate": [0, 1, 2]},
            typed={"hardware.adc": "dBm", "min_rate": "Gbit/s"},
        ),
        **_of_the_street(),
        "study_wins": study_figure(studies.wins, handicap=Handicap.NO_TURNS),
        "study_outage": study_figure(studies.outage, handicap=Handicap.NO_TURNS),
        "study_outage_marks": study_figure(studies.outage, study_optima([10.0])),
        "study_shares": study_figure(studies.shares, handicap=Handicap.NO_TURNS),
        "study_alternating": study_figure(studies.alternating, handicap=Handicap.NO_TURNS),
    }


FIGURES = _figures()


@dataclass
class Drawn:
    files: tuple
    figure: object
    texts: list  # each text in the PNG, with its box in pixels

    @property
    def words(self):
        return [text for text, _ in self.texts]

    @property
    def caption(self):
        return " ".join(self.files[2].split())

    def data(self, panel=0):
        return pd.read_csv(io.StringIO(self.files[3 + panel]))


def draw(function, style=COLUMN):
    shown, plain_draw = [], Text.draw

    def noting_draw(text, renderer):
        plain_draw(text, renderer)
        if isinstance(renderer, RendererAgg) and text.get_visible() and text.get_text():
            shown.append((text, text.get_window_extent(renderer)))

    with patch.object(Text, "draw", noting_draw):
        files = function(style=style)
    figure = shown[0][0].get_figure(root=True)
    return Drawn(files, figure, [(text.get_text(), box) for text, box in shown])


@cache
def drawn(name):
    """One of `FIGURES`, as wide as an IEEE column."""
    return draw(FIGURES[name])
