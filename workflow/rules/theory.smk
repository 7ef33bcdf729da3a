THEORY = PIPELINE.study("minority_game.studies.theory")


rule theory:
    """Tabulates the stationary theory. A row is one alpha."""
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


# A row is one q0, with both roots of the paper's eq:transcendental.
use rule task as roots with:
    input:
        recipe=THEORY.recipe("tables:roots"),
    output:
        "results/tables/roots.parquet",
    log:
        "results/logs/roots.log",
