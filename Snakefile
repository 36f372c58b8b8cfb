# Everything in the paper, and whatever else the config asks for: snakemake --cores N.
# One study, scenario or sweep alone: snakemake NAME --cores N.


include: "workflow/rules/common.smk"
include: "workflow/rules/lookups.smk"
include: "workflow/rules/resources.smk"


rule all:
    input:
        lambda _: results_behind([PAGE]),


include: "workflow/rules/model.smk"
include: "workflow/rules/optima.smk"
include: "workflow/rules/game.smk"
include: "workflow/rules/asymmetric.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/pages.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/names.smk"
