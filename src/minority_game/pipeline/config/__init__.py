"""From config files and overrides to checked settings."""

from functools import partial

from minority_game.moved import name_in_folder

__getattr__ = partial(name_in_folder, __name__)
