from minority_game.studies.games import plan as games_plan

GAMES = PIPELINE.study("minority_game.studies.games")


rule game_runs:
    """One row per run."""
    input:
        runs=GAMES.run_files(games_plan.runs),
        recipe=GAMES.recipe("tables:game_runs"),
    output:
        "results/tables/game_runs.parquet",
    log:
        "results/logs/game_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule game_runs_more:
    """The same for further seeds."""
    input:
        runs=GAMES.run_files(games_plan.more_runs),
        recipe=GAMES.recipe("tables:game_runs_more"),
    output:
        "results/tables/game_runs_more.parquet",
    log:
        "results/logs/game_runs_more.log",
    localrule: True
    run:
        make(input, output, log)


rule sign_runs:
    """Challet and Zhang's game."""
    input:
        runs=GAMES.run_files(games_plan.sign_runs),
        recipe=GAMES.recipe("tables:sign_runs"),
    output:
        "results/tables/sign_runs.parquet",
    log:
        "results/logs/sign_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule crowded_runs:
    """More strategies at small alpha."""
    input:
        runs=GAMES.run_files(games_plan.crowded_runs),
        recipe=GAMES.recipe("tables:crowded_runs"),
    output:
        "results/tables/crowded_runs.parquet",
    log:
        "results/logs/crowded_runs.log",
    localrule: True
    run:
        make(input, output, log)


rule games:
    """Means over seeds."""
    input:
        game_runs=rules.game_runs.output,
        recipe=GAMES.recipe("tables:games"),
    output:
        "results/tables/games.parquet",
    log:
        "results/logs/games.log",
    localrule: True
    run:
        make(input, output, log)


rule fig11_games:
    """sigma in the other games."""
    input:
        games=rules.games.output,
        sign_runs=rules.sign_runs.output,
        theory=rules.theory.output,
        recipe=GAMES.recipe("figures:fig11_games"),
    output:
        report(
            "figures/fig11_games.png",
            caption="../report/fig11_games.rst",
            category="Figures",
            labels={"figure": "11 games"},
        ),
        "figures/fig11_games.pdf",
        "figures/fig11_games.csv",
    log:
        "results/logs/fig11_games.log",
    localrule: True
    run:
        make(input, output, log)


rule games_claims:
    """This study's verdicts."""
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
    localrule: True
    run:
        make(input, output, log)
