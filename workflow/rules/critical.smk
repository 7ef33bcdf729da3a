from minority_game.studies.critical import plan as critical_plan

CRITICAL = PIPELINE.study("minority_game.studies.critical")


rule critical:
    """Long runs across alpha_c."""
    input:
        runs=CRITICAL.run_files(critical_plan.runs),
        recipe=CRITICAL.recipe("tables:critical"),
    output:
        "results/tables/critical.parquet",
    log:
        "results/logs/critical.log",
    localrule: True
    run:
        make(input, output, log)


rule critical_more:
    """Further seeds beside alpha_c."""
    input:
        runs=CRITICAL.run_files(critical_plan.more_runs),
        recipe=CRITICAL.recipe("tables:critical_more"),
    output:
        "results/tables/critical_more.parquet",
    log:
        "results/logs/critical_more.log",
    localrule: True
    run:
        make(input, output, log)


rule predictability:
    """Many short runs, for H."""
    input:
        runs=CRITICAL.run_files(critical_plan.predictability),
        recipe=CRITICAL.recipe("tables:predictability"),
    output:
        "results/tables/predictability.parquet",
    log:
        "results/logs/predictability.log",
    localrule: True
    run:
        make(input, output, log)


rule alpha_c:
    """Where H reaches zero."""
    input:
        predictability=rules.predictability.output,
        recipe=CRITICAL.recipe("tables:alpha_c"),
    output:
        "results/tables/alpha_c.parquet",
    log:
        "results/logs/alpha_c.log",
    localrule: True
    run:
        make(input, output, log)


rule fig12_predictability:
    """H against alpha."""
    input:
        predictability=rules.predictability.output,
        alpha_c=rules.alpha_c.output,
        theory=rules.theory.output,
        recipe=CRITICAL.recipe("figures:fig12_predictability"),
    output:
        report(
            "figures/fig12_predictability.png",
            caption="../report/fig12_predictability.rst",
            category="Figures",
            labels={"figure": "12 predictability"},
        ),
        "figures/fig12_predictability.pdf",
        "figures/fig12_predictability.csv",
    log:
        "results/logs/fig12_predictability.log",
    localrule: True
    run:
        make(input, output, log)


rule critical_claims:
    """This study's verdicts."""
    input:
        critical=rules.critical.output,
        more=rules.critical_more.output,
        predictability=rules.predictability.output,
        alpha_c=rules.alpha_c.output,
        recipe=CRITICAL.recipe("claims:claims"),
    output:
        "results/claims/critical.parquet",
    log:
        "results/logs/critical_claims.log",
    localrule: True
    run:
        make(input, output, log)
