"""`--logger minority-game`. Snakemake finds a plugin by the name of its package.

It imports every plugin into every workflow, so this package imports nothing of the game.
"""

from snakemake_logger_plugin_minority_game.terminal import LogHandler, LogHandlerSettings

__all__ = ["LogHandler", "LogHandlerSettings"]
