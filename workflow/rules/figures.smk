# The figures that go beyond the paper, and those of the user's scenarios, sweeps and studies.

import mwrc.plots.paper.convergence
import mwrc.plots.paper.equilibria
import mwrc.plots.paper.floors
import mwrc.plots.paper.hardware
import mwrc.plots.study.means
import mwrc.plots.study.sample
import mwrc.plots.sweep.throughput
import mwrc.plots.sweep.winners

OWN_SCENARIOS = [name for name in SCENARIOS if name not in (*FIG4, FIG7)]
BUDGETED = [name for name in SCENARIOS if name in WITH_HARDWARE or name not in FIG4]
OF_STUDIES = [name for name, sweep in SWEEPS.items() if sweep.variation.switches]
OF_FLOORS = [name for name in OF_STUDIES if SWEEPS[name].variation.varied_floors]
COMPARED = [name for name, study in STUDIES.items() if len(study.solvers) > 1]


if GAME:

    rule plot_equilibria:
        """The range of the equilibria's efficiency, and their sets in the power plane."""
        input:
            reads(ranges=EQUILIBRIA, sets=EQUILIBRIUM_SETS),
        output:
            figure("equilibria", data=["_a", "_b"]),
        log:
            "logs/figures/equilibria.log",
        localrule: True
        params:
            call=plot(
                plots.paper.equilibria.ranges_and_sets,
                snr_db=GAME.paths_snr_db,
                players=GAME.players,
            ),
        shell:
            RUN

    rule plot_best_responses:
        """The best responses, and the paths to the equilibria."""
        input:
            reads(curves=RESPONSES, paths=expand(RESPONSE_PATH, start=start_names(GAME.starts))),
        output:
            figure("best_responses"),
        log:
            "logs/figures/best_responses.log",
        localrule: True
        params:
            call=plot(plots.paper.game.responses, snr_db=GAME.paths_snr_db, players=GAME.players),
        shell:
            RUN


if CONFIG.convergence:

    rule plot_convergence:
        """Each method's error and bound against its work."""
        input:
            reads(
                traces=[
                    CONVERGENCE.format(scheme=scheme, method=solver.method)
                    for scheme, solvers in CONFIG.convergence.solvers.items()
                    for solver in solvers
                ]
            ),
        output:
            figure("convergence"),
        log:
            "logs/figures/convergence.log",
        localrule: True
        params:
            call=plot(
                plots.paper.convergence.error_against_work,
                systems=CONFIG.convergence.systems,
                snr_db=CONFIG.convergence.snr_db[0],
            ),
        shell:
            RUN


rule plot_scenario:
    """The GEE against the SNR."""
    input:
        reads(optima=lambda w: optima_of(w.scenario)),
    output:
        figure("gee_{scenario}", scenario=OWN_SCENARIOS),
    log:
        "logs/figures/gee_{scenario}.log",
    localrule: True
    params:
        call=plot(plots.paper.optima.gee_against_snr, systems=lambda w: systems_of(w.scenario)),
    shell:
        RUN


rule plot_rate_floor:
    """What a guaranteed rate costs."""
    input:
        reads(floors=FLOORS),
    output:
        figure("rate_floor_{scenario}", scenario=WITH_HARDWARE),
    log:
        "logs/figures/rate_floor_{scenario}.log",
    localrule: True
    params:
        call=plot(
            plots.paper.floors.trade_off,
            scenario="{scenario}",
            systems=lambda w: SCENARIOS[w.scenario].systems,
            snr_db=top_snr_db,
        ),
    shell:
        RUN


rule plot_power_budget:
    """Where the power goes."""
    input:
        reads(
            optima=lambda w: optima_of(w.scenario, best_only=True),
            circuits=lambda w: BUDGET.format(**w) if w.scenario in WITH_HARDWARE else [],
        ),
    output:
        figure("power_budget_{scenario}", scenario=BUDGETED),
    log:
        "logs/figures/power_budget_{scenario}.log",
    localrule: True
    params:
        call=plot(
            plots.paper.hardware.budget,
            scenario="{scenario}",
            systems=lambda w: SCENARIOS[w.scenario].systems,
        ),
    shell:
        RUN


rule plot_ranking:
    """Which component is most worth improving."""
    input:
        reads(gains=RANKING),
    output:
        figure("ranking_{scenario}", scenario=WITH_HARDWARE),
    log:
        "logs/figures/ranking_{scenario}.log",
    localrule: True
    params:
        call=plot(
            plots.paper.hardware.ranking,
            scenario="{scenario}",
            snr_db=top_snr_db,
            min_rate=lambda w: SCENARIOS[w.scenario].setup.floor,
        ),
    shell:
        RUN


rule plot_sweep:
    """Curves for one varied key, a map of the winner for two, and shares of the wins for more."""
    input:
        reads(points=SWEEP),
    output:
        figure("sweep_{sweep}", sweep=SWEEPS),
    log:
        "logs/figures/sweep_{sweep}.log",
    localrule: True
    params:
        call=plot(plots.sweep.winners.winners, sweep=about_sweep),
    shell:
        RUN


rule plot_study_sweep:
    """The same by all bits over all energy, and the outage and the starved share."""
    input:
        reads(points=SWEEP),
    output:
        figure("overall_sweep_{sweep}", sweep=OF_STUDIES),
        figure("outage_sweep_{sweep}", sweep=OF_STUDIES),
    log:
        "logs/figures/outage_sweep_{sweep}.log",
    localrule: True
    params:
        call=plot(plots.sweep.winners.of_a_study, sweep=about_sweep),
    shell:
        RUN


rule plot_sweep_throughput:
    """Efficiency against throughput, along the floor that a study's sweep varies."""
    input:
        reads(points=SWEEP),
    output:
        figure("throughput_sweep_{sweep}", sweep=OF_FLOORS),
    log:
        "logs/figures/throughput_sweep_{sweep}.log",
    wildcard_constraints:
        sweep="|".join(map(re.escape, OF_FLOORS)) or "/",
    localrule: True
    params:
        call=plot(plots.sweep.throughput.against_throughput, sweep=about_sweep),
    shell:
        RUN


rule plot_study_sample:
    """The break-even values, the power budget, the components' ranking, and typical schedules."""
    input:
        reads(
            break_even=EXAMINED["break_even"],
            budget=EXAMINED["budget"],
            gains=EXAMINED["ranking"],
            slots=EXAMINED["schedule"],
        ),
    output:
        figure("study_{study}_break_even", study=STUDIES),
        figure("study_{study}_budget", study=STUDIES),
        figure("study_{study}_ranking", study=STUDIES),
        figure("study_{study}_schedule", study=STUDIES),
    log:
        "logs/figures/study_{study}_sample.log",
    localrule: True
    params:
        call=plot(plots.study.sample.figures, study=about_study, sample=study_sample),
    shell:
        RUN


rule plot_study:
    """The mean and the overall GEE, the wins, the outage and each user's share. They change together."""
    input:
        reads(means=STUDY_MEANS),
    output:
        figure("study_{study}_gee", study=STUDIES),
        figure("study_{study}_overall", study=STUDIES),
        figure("study_{study}_wins", study=STUDIES),
        figure("study_{study}_outage", study=STUDIES),
        figure("study_{study}_shares", study=STUDIES),
    log:
        "logs/figures/study_{study}.log",
    localrule: True
    params:
        call=plot(plots.study.means.overview, study=about_study),
    shell:
        RUN


rule plot_study_alternating:
    """The paper's low-complexity method against the global one."""
    input:
        reads(means=STUDY_MEANS),
    output:
        figure("study_{study}_alternating", study=COMPARED),
    log:
        "logs/figures/study_{study}_alternating.log",
    localrule: True
    params:
        call=plot(plots.study.means.alternating, study=about_study),
    shell:
        RUN
