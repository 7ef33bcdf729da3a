from minority_game.studies.paper import plan as paper_plan

PAPER = PIPELINE.study("minority_game.studies.paper")


# A row is one run of the sweep over alpha or of the sweep over q0.
use rule task as runs with:
    input:
        runs=PAPER.run_files(paper_plan.runs),
        recipe=PAPER.recipe("tables:runs"),
    output:
        "results/tables/runs.parquet",
    log:
        "results/logs/runs.log",


# A row is the mean over seeds at one alpha and q0.
use rule task as summary with:
    input:
        runs=rules.runs.output,
        recipe=PAPER.recipe("tables:summary"),
    output:
        "results/tables/summary.parquet",
    log:
        "results/logs/summary.log",


# A row is one point on the paper's high or low law for sigma at small alpha.
use rule task as laws with:
    input:
        summary=rules.summary.output,
        recipe=PAPER.recipe("tables:laws"),
    output:
        "results/tables/laws.parquet",
    log:
        "results/logs/laws.log",


# Figure 1 shows the persistent correlation c against alpha.
use rule task as fig1_correlation with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig1_correlation"),
    output:
        figure("fig1_correlation"),
    log:
        "results/logs/fig1_correlation.log",


# Figure 2 shows the share phi of frozen agents against alpha.
use rule task as fig2_frozen with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig2_frozen"),
    output:
        figure("fig2_frozen"),
    log:
        "results/logs/fig2_frozen.log",


# Figure 3 shows the volatility sigma against alpha.
use rule task as fig3_volatility with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        laws=rules.laws.output,
        recipe=PAPER.recipe("figures:fig3_volatility"),
    output:
        figure("fig3_volatility"),
    log:
        "results/logs/fig3_volatility.log",


# Figure 4 shows d, the oscillating part of the correlation, against alpha.
use rule task as fig4_oscillation with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig4_oscillation"),
    output:
        figure("fig4_oscillation"),
    log:
        "results/logs/fig4_oscillation.log",


# Figure 5 shows the volatility sigma against the initial valuation q0.
use rule task as fig5_initial_valuation with:
    input:
        runs=rules.runs.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig5_initial_valuation"),
    output:
        figure("fig5_initial_valuation"),
    log:
        "results/logs/fig5_initial_valuation.log",


# Figure 6 shows (1 - phi) / alpha, the number of fickle agents over p, against alpha.
use rule task as fig6_fickle with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig6_fickle"),
    output:
        figure("fig6_fickle"),
    log:
        "results/logs/fig6_fickle.log",


# A row is the verdict on one claim about the stationary state.
use rule task as paper_claims with:
    input:
        runs=rules.runs.output,
        recipe=PAPER.recipe("claims:claims"),
    output:
        "results/claims/paper.parquet",
    log:
        "results/logs/paper_claims.log",
