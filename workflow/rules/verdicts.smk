VERDICTS = PIPELINE.study("minority_game.studies.verdicts")


# A row is the verdict on one claim. This table joins the verdicts of all studies.
use rule task as claims with:
    input:
        critical=rules.critical_claims.output,
        paper=rules.paper_claims.output,
        lags=rules.lags_claims.output,
        response=rules.response_claims.output,
        solver=rules.solver_claims.output,
        onset=rules.onset_claims.output,
        switch=rules.switch_claims.output,
        limit=rules.limit_claims.output,
        calm=rules.calm_claims.output,
        games=rules.games_claims.output,
        family=rules.family_claims.output,
        recipe=VERDICTS.recipe("tables:claims"),
    output:
        "results/tables/claims.parquet",
    log:
        "results/logs/claims.log",


# This page presents the verdicts to a reader, in Markdown and in HTML.
use rule task as claims_page with:
    input:
        claims=rules.claims.output,
        switch=rules.switch_table.output,
        constants=rules.constants.output,
        runs=rules.runs.output,
        critical=rules.critical.output,
        lags=rules.lags_table.output,
        limit_runs=rules.limit_runs.output,
        prepared_runs=rules.prepared_runs.output,
        frozen_runs=rules.frozen_runs.output,
        game_runs=rules.game_runs.output,
        switch_runs=rules.switch_runs.output,
        recipe=VERDICTS.recipe("page:page"),
    output:
        "results/claims.md",
        report("results/claims.html", caption="../report/claims.rst", category="Claims"),
    log:
        "results/logs/claims_page.log",


rule confirmation:
    """Writes the verdicts on other seeds to results/confirmation.parquet and docs/findings.md."""
    input:
        rules.claims.output,
    log:
        "results/logs/confirmation.log",
    localrule: True
    threads: 8
    run:
        from minority_game.studies.verdicts.confirmation import confirm

        confirm(PIPELINE.workflow.home, PIPELINE.studies.config, threads)
