from minority_game.pipeline.execution.rules import FIRST, Pipeline, make

# The pipeline reads the config files itself, and keeps their values as typed. `configfile:` would
# fail on UTF-16, and read 1e-3 as a string.
PIPELINE = Pipeline(
    workflow,
    config,
    workflow.source_path("../../config/studies.yaml"),
    workflow.source_path("../../config/config.yaml"),
)


wildcard_constraints:
    burn_in=r"\d+",
    replicas=r"\d+",
    # This part of a run's name lists the variants in force, as in _game-online_strategies-3.
    variant=r"(_[^/]+)?",
    sweep=r"[^/]+",


def figure(name):
    """Returns a figure's outputs: the PNG that the report shows, a PDF, and a CSV of its points."""
    number, *words = name.removeprefix("fig").split("_")
    labels = {"figure": " ".join([number.zfill(2), *words])}
    png_in_report = report(
        f"figures/{name}.png", caption=f"../report/{name}.rst", category="Figures", labels=labels
    )
    return [png_in_report, f"figures/{name}.pdf", f"figures/{name}.csv"]
