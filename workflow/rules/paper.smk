# The paper's figures and tables, in its order.

import mwrc.plots.paper.diagrams
import mwrc.plots.paper.game
import mwrc.plots.paper.optima
import mwrc.plots.paper.rates
from mwrc import plots
from mwrc.report import tables

PAPER = Part("paper")
FIG4 = [name for name in ("unit_noise", "low_noise") if name in SCENARIOS]
FIG7 = "board_to_board"


rule plot_fig1:
    """The 3-way relay channel."""
    input:
        reads(),
    output:
        figure("fig1_system_model", PAPER, data=()),
    log:
        "logs/figures/fig1_system_model.log",
    localrule: True
    params:
        call=plot(plots.paper.diagrams.system_model),
    shell:
        RUN


rule plot_fig2:
    """The side information graph."""
    input:
        reads(),
    output:
        figure("fig2_side_information", PAPER, data=()),
    log:
        "logs/figures/fig2_side_information.log",
    localrule: True
    params:
        call=plot(plots.paper.diagrams.side_information),
    shell:
        RUN


if CONFIG.rates_snr_db:

    rule plot_fig3:
        """Sum rates against the SNR."""
        input:
            reads(rates="results/data/rates.parquet"),
        output:
            figure("fig3_sum_rates", PAPER),
        log:
            "logs/figures/fig3_sum_rates.log",
        localrule: True
        params:
            call=plot(plots.paper.rates.sum_rates),
        shell:
            RUN


if FIG4:

    rule plot_fig4:
        """The cooperative GEE against the SNR, at two noise levels."""
        input:
            reads(optima=optima_of(*FIG4)),
        output:
            figure("fig4_cooperative_gee", PAPER, data=["_a", "_b"] if len(FIG4) > 1 else [""]),
        log:
            "logs/figures/fig4_cooperative_gee.log",
        localrule: True
        params:
            call=plot(plots.paper.optima.gee_against_snr, systems=systems_of(*FIG4), number=4),
        shell:
            RUN


if GAME:

    rule plot_fig5:
        """Cooperation against competition."""
        input:
            reads(
                cooperative=optima_of(GAME.scenario.name, best_only=True),
                competitive=expand(
                    DYNAMICS,
                    scheme=GAME.scenario.schemes,
                    start=start_names([GAME.comparison_start]),
                ),
            ),
        output:
            figure("fig5_competitive_gee", PAPER),
        log:
            "logs/figures/fig5_competitive_gee.log",
        localrule: True
        params:
            call=plot(
                plots.paper.game.comparison,
                systems=GAME.scenario.systems,
                players=GAME.players,
                start=GAME.comparison_start,
            ),
        shell:
            RUN

    rule plot_fig6:
        """The game from different starts."""
        input:
            reads(
                reached=expand(DYNAMICS, scheme=GAME.start_schemes, start=start_names(GAME.starts))
            ),
        output:
            figure("fig6_game_starts", PAPER),
        log:
            "logs/figures/fig6_game_starts.log",
        localrule: True
        params:
            call=plot(plots.paper.game.starts, players=GAME.players),
        shell:
            RUN


if FIG7 in SCENARIOS:

    rule plot_fig7:
        """The GEE against the SNR at 200 GHz."""
        input:
            reads(optima=optima_of(FIG7)),
        output:
            figure("fig7_board_to_board", PAPER),
        log:
            "logs/figures/fig7_board_to_board.log",
        localrule: True
        params:
            call=plot(plots.paper.optima.gee_against_snr, systems=systems_of(FIG7), number=7),
        shell:
            RUN


rule write_table1:
    """The schemes' parameters."""
    input:
        reads(parameters="results/data/schemes.parquet"),
    output:
        table("table1_scheme_parameters"),
    log:
        "logs/tables/table1_scheme_parameters.log",
    localrule: True
    params:
        call=call(tables.scheme_parameters),
    shell:
        RUN


if FIG7 in WITH_HARDWARE:

    rule write_table2:
        """The components."""
        input:
            reads(values=COMPONENTS.format(scenario=FIG7)),
        output:
            table("table2_components"),
        log:
            "logs/tables/table2_components.log",
        localrule: True
        params:
            call=call(tables.components),
        shell:
            RUN

    rule write_table3:
        """The power model."""
        input:
            reads(values=COMPONENTS.format(scenario=FIG7)),
        output:
            table("table3_power_model"),
        log:
            "logs/tables/table3_power_model.log",
        localrule: True
        params:
            call=call(tables.power_model),
        shell:
            RUN
