from minority_game.studies.games import plan as games_plan

GAMES = PIPELINE.study("minority_game.studies.games")


# One row per run.
use rule step as game_runs with:
    input:
        runs=GAMES.run_files(games_plan.runs),
        recipe=GAMES.recipe("tables:game_runs"),
    output:
        "results/tables/game_runs.parquet",
    log:
        "results/logs/game_runs.log",


# The same for further seeds.
use rule step as game_runs_more with:
    input:
        runs=GAMES.run_files(games_plan.more_runs),
        recipe=GAMES.recipe("tables:game_runs_more"),
    output:
        "results/tables/game_runs_more.parquet",
    log:
        "results/logs/game_runs_more.log",


# Challet and Zhang's game.
use rule step as sign_runs with:
    input:
        runs=GAMES.run_files(games_plan.sign_runs),
        recipe=GAMES.recipe("tables:sign_runs"),
    output:
        "results/tables/sign_runs.parquet",
    log:
        "results/logs/sign_runs.log",


# More strategies at small alpha.
use rule step as crowded_runs with:
    input:
        runs=GAMES.run_files(games_plan.crowded_runs),
        recipe=GAMES.recipe("tables:crowded_runs"),
    output:
        "results/tables/crowded_runs.parquet",
    log:
        "results/logs/crowded_runs.log",


# Means over seeds.
use rule step as games with:
    input:
        game_runs=rules.game_runs.output,
        recipe=GAMES.recipe("tables:games"),
    output:
        "results/tables/games.parquet",
    log:
        "results/logs/games.log",


# sigma in the other games.
use rule step as fig11_games with:
    input:
        games=rules.games.output,
        sign_runs=rules.sign_runs.output,
        theory=rules.theory.output,
        recipe=GAMES.recipe("figures:fig11_games"),
    output:
        figure("fig11_games"),
    log:
        "results/logs/fig11_games.log",


# This study's verdicts.
use rule step as games_claims with:
    input:
        game_runs=rules.game_runs.output,
        more=rules.game_runs_more.output,
        sign=rules.sign_runs.output,
        crowded=rules.crowded_runs.output,
        recipe=GAMES.recipe("claims:claims"),
    output:
        "results/claims/games.parquet",
    log:
        "results/logs/games_claims.log",
