from minority_game.studies.transient import plan as transient_plan

TRANSIENT = PIPELINE.study("minority_game.studies.transient")


rule transient_table:
    """One row per entry of the matrices."""
    input:
        runs=TRANSIENT.run_files(transient_plan.runs),
        recipe=TRANSIENT.recipe("tables:transient"),
    output:
        "results/tables/transient.parquet",
    log:
        "results/logs/transient_table.log",
    localrule: True
    run:
        make(input, output, log)


rule fig8_transient:
    """sigma(t) and C(t, t')."""
    input:
        transient=rules.transient_table.output,
        recipe=TRANSIENT.recipe("figures:fig8_transient"),
    output:
        report(
            "figures/fig8_transient.png",
            caption="../report/fig8_transient.rst",
            category="Figures",
            labels={"figure": "08 transient"},
        ),
        "figures/fig8_transient.pdf",
        "figures/fig8_transient.csv",
    log:
        "results/logs/fig8_transient.log",
    localrule: True
    run:
        make(input, output, log)
