from minority_game.studies.solver import plan as solver_plan

SOLVER = PIPELINE.study("minority_game.studies.solver")


# A row is one alpha and q0. It comes from the solver, or is the games' mean over seeds.
use rule task as dmft_table with:
    input:
        runs=SOLVER.run_files(solver_plan.runs),
        recipe=SOLVER.recipe("tables:dmft"),
    output:
        "results/tables/dmft.parquet",
    log:
        "results/logs/dmft_table.log",


# A row is as in the table `dmft`, but only for small alpha, and from many more markets. At the
# smallest alphas these are also larger.
use rule task as dmft_ensembles with:
    input:
        runs=SOLVER.run_files(solver_plan.ensembles),
        recipe=SOLVER.recipe("tables:dmft_ensembles"),
    output:
        "results/tables/dmft_ensembles.parquet",
    log:
        "results/logs/dmft_ensembles.log",


# Figure 7 shows the volatility sigma from the solver and from the game.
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


# A row is the verdict on one claim that the solver gives the game's volatility.
use rule task as solver_claims with:
    input:
        dmft=rules.dmft_table.output,
        ensembles=rules.dmft_ensembles.output,
        recipe=SOLVER.recipe("claims:claims"),
    output:
        "results/claims/solver.parquet",
    log:
        "results/logs/solver_claims.log",
