# The figures that go beyond the paper, and those of the user's scenarios, sweeps and studies.

import mwrc.plots.convergence
import mwrc.plots.equilibria
import mwrc.plots.floors
import mwrc.plots.hardware
import mwrc.plots.studies
import mwrc.plots.study_sample
import mwrc.plots.sweeps

OWN_SCENARIOS = [name for name in SCENARIOS if name not in (*FIG4, FIG7)]
BUDGETED = [name for name in SCENARIOS if name in WITH_HARDWARE or name not in FIG4]
OF_STUDIES = [name for name, sweep in SWEEPS.items() if sweep.variation.fairness]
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
                plots.equilibria.ranges_and_sets, snr_db=GAME.paths_snr_db, players=GAME.players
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
            call=plot(plots.game.responses, snr_db=GAME.paths_snr_db, players=GAME.players),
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
                plots.convergence.error_against_work,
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
        figure("gee_{scenario}", "Scenario {scenario}", scenario=OWN_SCENARIOS),
    log:
        "logs/figures/gee_{scenario}.log",
    localrule: True
    params:
        call=plot(plots.optima.gee_against_snr, systems=lambda w: systems_of(w.scenario)),
    shell:
        RUN


rule plot_rate_floor:
    """What a guaranteed rate costs."""
    input:
        reads(floors=FLOORS),
    output:
        figure("rate_floor_{scenario}", "Scenario {scenario}", scenario=WITH_HARDWARE),
    log:
        "logs/figures/rate_floor_{scenario}.log",
    localrule: True
    params:
        call=plot(
            plots.floors.trade_off,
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
        figure("power_budget_{scenario}", "Scenario {scenario}", scenario=BUDGETED),
    log:
        "logs/figures/power_budget_{scenario}.log",
    localrule: True
    params:
        call=plot(
            plots.hardware.budget,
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
        figure("ranking_{scenario}", "Scenario {scenario}", scenario=WITH_HARDWARE),
    log:
        "logs/figures/ranking_{scenario}.log",
    localrule: True
    params:
        call=plot(
            plots.hardware.ranking,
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
        figure("sweep_{sweep}", "Sweep {sweep}", sweep=SWEEPS),
    log:
        "logs/figures/sweep_{sweep}.log",
    localrule: True
    params:
        call=plot(plots.sweeps.winners, sweep=about_sweep),
    shell:
        RUN


rule plot_study_sweep:
    """The same by all bits over all energy, and the outage and the starved share."""
    input:
        reads(points=SWEEP),
    output:
        figure("overall_sweep_{sweep}", "Sweep {sweep}", sweep=OF_STUDIES),
        figure("outage_sweep_{sweep}", "Sweep {sweep}", sweep=OF_STUDIES),
    log:
        "logs/figures/outage_sweep_{sweep}.log",
    localrule: True
    params:
        call=plot(plots.sweeps.of_a_study, sweep=about_sweep),
    shell:
        RUN


rule plot_study_sample:
    """The power budget, the ranking of the components, and a typical channel's schedules."""
    input:
        reads(budget=EXAMINED["budget"], gains=EXAMINED["ranking"], slots=EXAMINED["schedule"]),
    output:
        figure("study_{study}_budget", "Study {study}", study=STUDIES),
        figure("study_{study}_ranking", "Study {study}", study=STUDIES),
        figure("study_{study}_schedule", "Study {study}", study=STUDIES),
    log:
        "logs/figures/study_{study}_sample.log",
    localrule: True
    params:
        call=plot(plots.study_sample.figures, study=about_study, sample=study_sample),
    shell:
        RUN


rule plot_study:
    """The mean and the overall GEE, the wins, the outage and each user's share. They change together."""
    input:
        reads(means=STUDY_MEANS),
    output:
        figure("study_{study}_gee", "Study {study}", study=STUDIES),
        figure("study_{study}_overall", "Study {study}", study=STUDIES),
        figure("study_{study}_wins", "Study {study}", study=STUDIES),
        figure("study_{study}_outage", "Study {study}", study=STUDIES),
        figure("study_{study}_shares", "Study {study}", study=STUDIES),
    log:
        "logs/figures/study_{study}.log",
    localrule: True
    params:
        call=plot(plots.studies.overview, study=about_study),
    shell:
        RUN


rule plot_study_alternating:
    """The paper's low-complexity method against the global one."""
    input:
        reads(means=STUDY_MEANS),
    output:
        figure("study_{study}_alternating", "Study {study}", study=COMPARED),
    log:
        "logs/figures/study_{study}_alternating.log",
    localrule: True
    params:
        call=plot(plots.studies.alternating, study=about_study),
    shell:
        RUN
