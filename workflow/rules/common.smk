from minority_game.pipeline.execution.rules import Pipeline, make

# The pipeline reads the config files itself, and keeps their values as typed. `configfile:` would
# fail on UTF-16, and read 1e-3 as a word.
PIPELINE = Pipeline(workflow, config, workflow.source_path("../../config/config.yaml"))


wildcard_constraints:
    burn_in=r"\d+",
    # The rules of the game that are not the paper's, as in _game-online_strategies-3.
    variant=r"(_[a-z]+-[^_/]+)*",
    sweep=r"[^/]+",
