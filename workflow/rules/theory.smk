THEORY = PIPELINE.study("minority_game.studies.theory")


rule theory:
    """The stationary theory against alpha."""
    input:
        recipe=THEORY.recipe("tables:curves"),
    output:
        "results/tables/theory.parquet",
    log:
        "results/logs/theory.log",
    priority: 2 * FIRST
    localrule: True
    run:
        make(input, output, log)


# Both roots of eq:transcendental against q0.
use rule task as roots with:
    input:
        recipe=THEORY.recipe("tables:roots"),
    output:
        "results/tables/roots.parquet",
    log:
        "results/logs/roots.log",
