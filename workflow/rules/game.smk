# The game between the users and the relay (Section IV-B).

from mwrc.analyses import equilibria, game
from mwrc.model.catalog import look_up
from mwrc.model.system import system_of

DYNAMICS = "results/data/game/{scheme}.start_{start}.parquet"
EQUILIBRIA = "results/data/equilibria.parquet"
EQUILIBRIUM_SETS = "results/data/responses/equilibria.parquet"
RESPONSES = "results/data/responses/curves.parquet"
RESPONSE_PATH = "results/data/responses/path_from_{start}.parquet"


if GAME:
    STARTS = start_names([*GAME.starts, GAME.comparison_start])
    TRACED = {
        scheme: system_of(GAME.scenario.setup, look_up(scheme)) for scheme in GAME.start_schemes
    }

    rule find_equilibria:
        """Where Algorithm 3 ends along the SNR axis, for one scheme and one start."""
        input:
            reads(),
        output:
            DYNAMICS,
        log:
            "logs/data/game/{scheme}.start_{start}.log",
        group:
            "game"
        resources:
            mem_mb=memory(80 + 1e-3 * grid_size(GAME.scenario.snr_db)),
            runtime=minutes(2),
        params:
            call=call(
                game.along_snr,
                system=lambda w: (GAME.scenario.systems | TRACED)[w.scheme],
                snr_db=GAME.scenario.snr_db,
                players=GAME.players,
                start=lambda w: STARTS[w.start],
            ),
        shell:
            RUN

    rule map_equilibria:
        """The best and the worst equilibrium along the SNR axis, and all of them at one SNR."""
        input:
            reads(),
        output:
            EQUILIBRIA,
            EQUILIBRIUM_SETS,
        log:
            "logs/data/equilibria.log",
        group:
            "game"
        resources:
            mem_mb=memory(80 + 5e-3 * grid_size(GAME.scenario.snr_db)),
            runtime=minutes(2 + 3e-4 * grid_size(GAME.scenario.snr_db)),
        params:
            call=call(
                equilibria.tabulate,
                systems=GAME.scenario.systems,
                snr_db=GAME.scenario.snr_db,
                sets_snr_db=GAME.paths_snr_db,
                players=GAME.players,
                loads=EXACT,
            ),
        shell:
            RUN

    rule trace_responses:
        """Both players' best responses at one SNR."""
        input:
            reads(),
        output:
            RESPONSES,
        log:
            "logs/data/responses/curves.log",
        group:
            "game"
        resources:
            mem_mb=memory(80),
            runtime=minutes(1),
        params:
            call=call(
                game.response_curves,
                systems=TRACED,
                snr_db=GAME.paths_snr_db,
                players=GAME.players,
            ),
        shell:
            RUN

    rule trace_path:
        """The moves from one start to its equilibrium."""
        input:
            reads(),
        output:
            RESPONSE_PATH,
        log:
            "logs/data/responses/path_from_{start}.log",
        group:
            "game"
        resources:
            mem_mb=memory(80),
            runtime=minutes(1),
        params:
            call=call(
                game.response_path,
                systems=TRACED,
                snr_db=GAME.paths_snr_db,
                players=GAME.players,
                start=lambda w: STARTS[w.start],
            ),
        shell:
            RUN
