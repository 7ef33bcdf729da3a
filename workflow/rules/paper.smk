from minority_game.studies.paper import plan as paper_plan

PAPER = PIPELINE.study("minority_game.studies.paper")


rule runs:
    """One row per run of the two sweeps."""
    input:
        runs=PAPER.run_files(paper_plan.runs),
        recipe=PAPER.recipe("tables:runs"),
    output:
        "results/tables/runs.parquet",
    log:
        "results/logs/runs.log",
    localrule: True
    run:
        make(input, output, log)


rule summary:
    """Means over seeds."""
    input:
        runs=rules.runs.output,
        recipe=PAPER.recipe("tables:summary"),
    output:
        "results/tables/summary.parquet",
    log:
        "results/logs/summary.log",
    localrule: True
    run:
        make(input, output, log)


rule laws:
    """The two small-alpha laws."""
    input:
        summary=rules.summary.output,
        recipe=PAPER.recipe("tables:laws"),
    output:
        "results/tables/laws.parquet",
    log:
        "results/logs/laws.log",
    localrule: True
    run:
        make(input, output, log)


rule fig1_correlation:
    """c against alpha."""
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig1_correlation"),
    output:
        report(
            "figures/fig1_correlation.png",
            caption="../report/fig1_correlation.rst",
            category="Figures",
            labels={"figure": "01 correlation"},
        ),
        "figures/fig1_correlation.pdf",
        "figures/fig1_correlation.csv",
    log:
        "results/logs/fig1_correlation.log",
    localrule: True
    run:
        make(input, output, log)


rule fig2_frozen:
    """phi against alpha."""
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig2_frozen"),
    output:
        report(
            "figures/fig2_frozen.png",
            caption="../report/fig2_frozen.rst",
            category="Figures",
            labels={"figure": "02 frozen"},
        ),
        "figures/fig2_frozen.pdf",
        "figures/fig2_frozen.csv",
    log:
        "results/logs/fig2_frozen.log",
    localrule: True
    run:
        make(input, output, log)


rule fig3_volatility:
    """sigma against alpha."""
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        laws=rules.laws.output,
        recipe=PAPER.recipe("figures:fig3_volatility"),
    output:
        report(
            "figures/fig3_volatility.png",
            caption="../report/fig3_volatility.rst",
            category="Figures",
            labels={"figure": "03 volatility"},
        ),
        "figures/fig3_volatility.pdf",
        "figures/fig3_volatility.csv",
    log:
        "results/logs/fig3_volatility.log",
    localrule: True
    run:
        make(input, output, log)


rule fig4_oscillation:
    """d against alpha."""
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig4_oscillation"),
    output:
        report(
            "figures/fig4_oscillation.png",
            caption="../report/fig4_oscillation.rst",
            category="Figures",
            labels={"figure": "04 oscillation"},
        ),
        "figures/fig4_oscillation.pdf",
        "figures/fig4_oscillation.csv",
    log:
        "results/logs/fig4_oscillation.log",
    localrule: True
    run:
        make(input, output, log)


rule fig5_initial_valuation:
    """sigma against q0."""
    input:
        runs=rules.runs.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig5_initial_valuation"),
    output:
        report(
            "figures/fig5_initial_valuation.png",
            caption="../report/fig5_initial_valuation.rst",
            category="Figures",
            labels={"figure": "05 initial valuation"},
        ),
        "figures/fig5_initial_valuation.pdf",
        "figures/fig5_initial_valuation.csv",
    log:
        "results/logs/fig5_initial_valuation.log",
    localrule: True
    run:
        make(input, output, log)


rule fig6_fickle:
    """(1 - phi) / alpha against alpha."""
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig6_fickle"),
    output:
        report(
            "figures/fig6_fickle.png",
            caption="../report/fig6_fickle.rst",
            category="Figures",
            labels={"figure": "06 fickle"},
        ),
        "figures/fig6_fickle.pdf",
        "figures/fig6_fickle.csv",
    log:
        "results/logs/fig6_fickle.log",
    localrule: True
    run:
        make(input, output, log)


rule paper_claims:
    """This study's verdicts."""
    input:
        runs=rules.runs.output,
        recipe=PAPER.recipe("claims:claims"),
    output:
        "results/claims/paper.parquet",
    log:
        "results/logs/paper_claims.log",
    localrule: True
    run:
        make(input, output, log)
