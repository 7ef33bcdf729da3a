from minority_game.studies.solver import plan as solver_plan

SOLVER = PIPELINE.study("minority_game.studies.solver")


rule dmft_table:
    """The solver beside seed means of the game."""
    input:
        runs=SOLVER.run_files(solver_plan.runs),
        recipe=SOLVER.recipe("tables:dmft"),
    output:
        "results/tables/dmft.parquet",
    log:
        "results/logs/dmft_table.log",
    localrule: True
    run:
        make(input, output, log)


rule dmft_ensembles:
    """The same, with many more and larger markets."""
    input:
        runs=SOLVER.run_files(solver_plan.ensembles),
        recipe=SOLVER.recipe("tables:dmft_ensembles"),
    output:
        "results/tables/dmft_ensembles.parquet",
    log:
        "results/logs/dmft_ensembles.log",
    localrule: True
    run:
        make(input, output, log)


rule fig7_solver:
    """sigma from the solver and the game."""
    input:
        dmft=rules.dmft_table.output,
        theory=rules.theory.output,
        recipe=SOLVER.recipe("figures:fig7_solver"),
    output:
        report(
            "figures/fig7_solver.png",
            caption="../report/fig7_solver.rst",
            category="Figures",
            labels={"figure": "07 solver"},
        ),
        "figures/fig7_solver.pdf",
        "figures/fig7_solver.csv",
    log:
        "results/logs/fig7_solver.log",
    localrule: True
    run:
        make(input, output, log)


rule solver_claims:
    """This study's verdicts."""
    input:
        dmft=rules.dmft_table.output,
        ensembles=rules.dmft_ensembles.output,
        recipe=SOLVER.recipe("claims:claims"),
    output:
        "results/claims/solver.parquet",
    log:
        "results/logs/solver_claims.log",
    localrule: True
    run:
        make(input, output, log)
