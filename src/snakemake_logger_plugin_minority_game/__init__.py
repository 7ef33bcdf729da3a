"""`--logger minority-game`. Snakemake finds a plugin by the name of its package."""

from minority_game.pipeline.execution.terminal import LogHandler, LogHandlerSettings

__all__ = ["LogHandler", "LogHandlerSettings"]
