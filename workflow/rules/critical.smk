from minority_game.studies.critical import plan as critical_plan

CRITICAL = PIPELINE.study("minority_game.studies.critical")


# A row is one long run near alpha_c.
use rule task as critical with:
    input:
        runs=CRITICAL.run_files(critical_plan.runs),
        recipe=CRITICAL.recipe("tables:critical"),
    output:
        "results/tables/critical.parquet",
    log:
        "results/logs/critical.log",


# A row is one long run on a further seed, at one of the two alphas nearest to alpha_c.
use rule task as critical_more with:
    input:
        runs=CRITICAL.run_files(critical_plan.more_runs),
        recipe=CRITICAL.recipe("tables:critical_more"),
    output:
        "results/tables/critical_more.parquet",
    log:
        "results/logs/critical_more.log",


# A row is one of the many short runs that measure the predictability H.
use rule task as predictability with:
    input:
        runs=CRITICAL.run_files(critical_plan.predictability),
        recipe=CRITICAL.recipe("tables:predictability"),
    output:
        "results/tables/predictability.parquet",
    log:
        "results/logs/predictability.log",


# The one row is the measured alpha_c, at which a curve fitted to sqrt(H) reaches zero.
use rule task as alpha_c with:
    input:
        predictability=rules.predictability.output,
        recipe=CRITICAL.recipe("tables:alpha_c"),
    output:
        "results/tables/alpha_c.parquet",
    log:
        "results/logs/alpha_c.log",


# Figure 12 shows the predictability H against alpha, and the fit that gives alpha_c.
use rule task as fig12_predictability with:
    input:
        predictability=rules.predictability.output,
        alpha_c=rules.alpha_c.output,
        theory=rules.theory.output,
        recipe=CRITICAL.recipe("figures:fig12_predictability"),
    output:
        figure("fig12_predictability"),
    log:
        "results/logs/fig12_predictability.log",


# A row is the verdict on one claim about the critical point.
use rule task as critical_claims with:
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
