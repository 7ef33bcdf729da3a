"""Imports Snakemake once, and forks for each call: the import takes longer than a small workflow.

A request is a line of JSON: the arguments, and files for the two outputs. The reply is the status.
"""

import gc
import json
import os
import sys
from pathlib import Path

import snakemake.cli

from minority_game.pipeline.execution.launch import prepare_launch
from minority_game.pipeline.jobs.planning import all_studies


def next_call():
    """Returns only in a child."""
    for line in sys.stdin:
        if not (child := os.fork()):
            return json.loads(line)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    sys.exit()


all_studies(Path())  # imports their plans
gc.freeze()
arguments, outputs = next_call()
for descriptor, name in enumerate([os.devnull, *outputs]):
    os.dup2(os.open(name, os.O_RDWR), descriptor)
sys.argv[1:] = prepare_launch(arguments)
snakemake.cli.main()
