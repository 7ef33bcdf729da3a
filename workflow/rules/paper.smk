from minority_game.studies.paper import plan as paper_plan

PAPER = PIPELINE.study("minority_game.studies.paper")


# One row per run of the two sweeps.
use rule task as runs with:
    input:
        runs=PAPER.run_files(paper_plan.runs),
        recipe=PAPER.recipe("tables:runs"),
    output:
        "results/tables/runs.parquet",
    log:
        "results/logs/runs.log",


# Means over seeds.
use rule task as summary with:
    input:
        runs=rules.runs.output,
        recipe=PAPER.recipe("tables:summary"),
    output:
        "results/tables/summary.parquet",
    log:
        "results/logs/summary.log",


# The two small-alpha laws.
use rule task as laws with:
    input:
        summary=rules.summary.output,
        recipe=PAPER.recipe("tables:laws"),
    output:
        "results/tables/laws.parquet",
    log:
        "results/logs/laws.log",


# c against alpha.
use rule task as fig1_correlation with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig1_correlation"),
    output:
        figure("fig1_correlation"),
    log:
        "results/logs/fig1_correlation.log",


# phi against alpha.
use rule task as fig2_frozen with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig2_frozen"),
    output:
        figure("fig2_frozen"),
    log:
        "results/logs/fig2_frozen.log",


# sigma against alpha.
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


# d against alpha.
use rule task as fig4_oscillation with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig4_oscillation"),
    output:
        figure("fig4_oscillation"),
    log:
        "results/logs/fig4_oscillation.log",


# sigma against q0.
use rule task as fig5_initial_valuation with:
    input:
        runs=rules.runs.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig5_initial_valuation"),
    output:
        figure("fig5_initial_valuation"),
    log:
        "results/logs/fig5_initial_valuation.log",


# (1 - phi) / alpha against alpha.
use rule task as fig6_fickle with:
    input:
        summary=rules.summary.output,
        theory=rules.theory.output,
        recipe=PAPER.recipe("figures:fig6_fickle"),
    output:
        figure("fig6_fickle"),
    log:
        "results/logs/fig6_fickle.log",


# This study's verdicts.
use rule task as paper_claims with:
    input:
        runs=rules.runs.output,
        recipe=PAPER.recipe("claims:claims"),
    output:
        "results/claims/paper.parquet",
    log:
        "results/logs/paper_claims.log",
