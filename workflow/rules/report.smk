# The answers and the pages. The index shows every other result, so it is what `all` builds.

from mwrc.answers import files as answer_files
from mwrc.report import page


rule state_answer:
    """A study's answer in words, and its table."""
    input:
        reads(means=STUDY_MEANS, **{name: EXAMINED[name] for name in answer_files.STUDY_TABLES}),
    output:
        ANSWER,
        report("results/tables/study_{study}.csv", category="Tables", labels={"table": "{study}"}),
        "results/tables/study_{study}.tex",
    log:
        "logs/answers/study_{study}.log",
    localrule: True
    params:
        call=call(
            answer_files.of_study,
            study=about_study,
            inherited=lambda w: STUDIES[w.study].inherited,
        ),
    shell:
        RUN


rule state_sweep_answer:
    """Who wins where in a sweep, in words."""
    input:
        reads(points=SWEEP),
    output:
        SWEEP_ANSWER,
    log:
        "logs/answers/sweep_{sweep}.log",
    localrule: True
    params:
        call=call(
            answer_files.of_sweep,
            name="{sweep}",
            variation=lambda w: SWEEPS[w.sweep].variation,
            handicap=lambda w: SWEEPS[w.sweep].handicap,
            channels=channels_per_point,
        ),
    shell:
        RUN


rule write_named_page:
    """The offline page of one study, scenario or sweep."""
    input:
        reads(**{kind: lambda w, kind=kind: shown_on(w.name)[kind] for kind in SHOWN}),
    output:
        NAMED_PAGE,
    log:
        "logs/pages/{name}.log",
    localrule: True
    params:
        call=call(
            page.render,
            name="{name}",
            figures=lambda w: figures_of(w.name),
            settings=lambda w: settings_of(w.name),
            warnings=lambda w: warnings_of(w.name),
            files_read=lambda w: {n: f for n, f in THIS_RUN.files_read.items() if n == w.name},
            versions=lambda _: page.versions(),
        ),
    shell:
        RUN


rule write_page:
    """Everything on one offline page."""
    input:
        reads(
            **{kind: lambda _, kind=kind: shown_on()[kind] for kind in SHOWN},
            pages=expand(NAMED_PAGE, name=NAMES),
        ),
    output:
        PAGE,
    log:
        "logs/index.log",
    localrule: True
    params:
        call=call(
            page.render,
            paper=FIG7,
            figures=FIGURES,
            settings=CONFIG.listing,
            warnings=lambda _: THIS_RUN.warnings,
            files_read=lambda _: THIS_RUN.files_read,
            versions=lambda _: page.versions(),
        ),
    shell:
        RUN
