from minority_game.studies.solver import plan as solver_plan

SOLVER = PIPELINE.study("minority_game.studies.solver")


# The solver beside seed means of the game.
use rule task as dmft_table with:
    input:
        runs=SOLVER.run_files(solver_plan.runs),
        recipe=SOLVER.recipe("tables:dmft"),
    output:
        "results/tables/dmft.parquet",
    log:
        "results/logs/dmft_table.log",


# The same, with many more and larger markets.
use rule task as dmft_ensembles with:
    input:
        runs=SOLVER.run_files(solver_plan.ensembles),
        recipe=SOLVER.recipe("tables:dmft_ensembles"),
    output:
        "results/tables/dmft_ensembles.parquet",
    log:
        "results/logs/dmft_ensembles.log",


# sigma from the solver and the game.
use rule task as fig7_solver with:
    input:
        dmft=rules.dmft_table.output,
        theory=rules.theory.output,
        runs=rules.runs.output,
        recipe=SOLVER.recipe("figures:fig7_solver"),
    output:
        figure("fig7_solver"),
    log:
        "results/logs/fig7_solver.log",


# This study's verdicts.
use rule task as solver_claims with:
    input:
        dmft=rules.dmft_table.output,
        ensembles=rules.dmft_ensembles.output,
        recipe=SOLVER.recipe("claims:claims"),
    output:
        "results/claims/solver.parquet",
    log:
        "results/logs/solver_claims.log",
