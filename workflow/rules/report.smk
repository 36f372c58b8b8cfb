# The page. It shows every other result, so it is what a run without a target builds.

from mwrc.report import page

IMAGES = [f"results/figures/{shown.name}.png" for shown in FIGURES]


rule write_page:
    """Everything on one offline page."""
    input:
        reads(
            images=IMAGES,
            captions=[f"results/captions/{shown.name}.txt" for shown in FIGURES],
            tables=[*TABLES, "results/claims.csv"],
            findings=TOPICS,
            not_converged=data_behind_the_page,
        ),
    output:
        PAGE,
    log:
        "logs/index.log",
    localrule: True
    params:
        call=call(
            page.render,
            figures=FIGURES,
            settings=CONFIG.listing,
            warnings=lambda _: THIS_RUN.warnings,
            files_read=lambda _: THIS_RUN.files_read,
            versions=lambda _: page.versions(),
        ),
    shell:
        RUN
