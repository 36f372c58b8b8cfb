# Sum rates (Section III) and the power model (Section VI-A).

from mwrc.analyses import power_model, rates

BUDGET = "results/data/power/{scenario}/budget.parquet"
COMPONENTS = "results/data/power/{scenario}/components.parquet"
WITH_HARDWARE = {name: s for name, s in SCENARIOS.items() if s.setup.hardware}


if CONFIG.rates_snr_db:

    rule compute_rates:
        """Sum rates against the SNR."""
        input:
            reads(),
        output:
            "results/data/rates.parquet",
        log:
            "logs/data/rates.log",
        localrule: True
        params:
            call=call(rates.sum_rates, snr_db=CONFIG.rates_snr_db),
        shell:
            RUN


rule describe_schemes:
    """The parameters of each scheme's sum rate."""
    input:
        reads(),
    output:
        "results/data/schemes.parquet",
    log:
        "logs/data/schemes.log",
    localrule: True
    params:
        call=call(rates.scheme_parameters),
    shell:
        RUN


rule model_power:
    """A scenario's circuit powers, from its components."""
    input:
        reads(),
    output:
        BUDGET,
        COMPONENTS,
    log:
        "logs/data/power/{scenario}/budget.log",
    localrule: True
    params:
        call=call(
            power_model.tabulate,
            hardware=lambda w: WITH_HARDWARE[w.scenario].setup.hardware,
            link=lambda w: SCENARIOS[w.scenario].setup.link,
            decoder_estimate=lambda w: SCENARIOS[w.scenario].decoder_estimate,
            schemes=charged_circuits,
        ),
    shell:
        RUN
