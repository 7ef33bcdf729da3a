"""This package says which runs a config asks for, what they cost, and what they compute."""

from functools import partial

from minority_game.moved import name_in_folder

# Earlier releases had a module of this name, whose contents must stay importable from here.
__getattr__ = partial(name_in_folder, __name__)
