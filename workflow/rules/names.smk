# `snakemake street` builds the page of the study, scenario or sweep of that name, and no more.

if not THIS_RUN.workflow.is_module:  # a host names its own targets

    rule refuse_unknown_name:
        """Any other bare word gets the likely name."""
        input:
            refuse_name,
        output:
            "{name,[^/]+}",
        log:
            "logs/{name}.log",
        shell:
            "false"

    for taken in sorted({*NAMES} & THIS_RUN.workflow.rule_names()):
        THIS_RUN.warn(
            f"{taken} is also the name of a rule, so the target {taken} means that rule. "
            f"To build its page alone, give the target {NAMED_PAGE.format(name=taken)}, "
            "or rename it."
        )
    for target in sorted({*NAMES} - THIS_RUN.workflow.rule_names()):

        rule:
            """The page of the study, scenario or sweep of this name."""
            name:
                target
            input:
                lambda _, target=target: page_named(target),
