"""This package is the plugin behind `--logger minority-game`. Snakemake finds it by its name.

Snakemake imports every plugin into every workflow, so this package imports nothing of the game.
"""

from snakemake_logger_plugin_minority_game.terminal import LogHandler, LogHandlerSettings

__all__ = ["LogHandler", "LogHandlerSettings"]
