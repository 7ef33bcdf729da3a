from minority_game.pipeline.execution.rules import FIRST, Pipeline, make

# The pipeline reads the config files itself, and keeps their values as typed. `configfile:` would
# fail on UTF-16, and read 1e-3 as a word.
PIPELINE = Pipeline(workflow, config, workflow.source_path("../../config/config.yaml"))


wildcard_constraints:
    burn_in=r"\d+",
    replicas=r"\d+",
    # The rules of the game that are not the paper's, as in _game-online_strategies-3.
    variant=r"(_[^/]+)?",
    sweep=r"[^/]+",


def figure(name):
    """A figure's PNG, which the report shows, its PDF, and its points."""
    number, *words = name.removeprefix("fig").split("_")
    labels = {"figure": " ".join([number.zfill(2), *words])}
    shown = report(
        f"figures/{name}.png", caption=f"../report/{name}.rst", category="Figures", labels=labels
    )
    return [shown, f"figures/{name}.pdf", f"figures/{name}.csv"]
