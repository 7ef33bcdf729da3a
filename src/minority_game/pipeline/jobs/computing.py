"""What a worker does for a run: compute it, and store it."""

from pathlib import Path
from typing import Any

import attrs

from minority_game.pipeline.files.fingerprint import load, require_unchanged, run_source
from minority_game.pipeline.files.runs import write_run

Request = dict[str, Any]  # `Job.request`


def compute(function: str, run: Any, threads: int, extras: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in extras.items() if name != "seeds"}
    if "seeds" not in extras:
        return load(function)(run, threads, **own)
    runs = [attrs.evolve(run, seed=run.seed + k) for k in range(extras["seeds"])]
    return {"runs": [{"seed": one.seed, **load(function)(one, threads, **own)} for one in runs]}


def perform(request: Request, threads: int, output: str, source: str) -> str:
    """One run file. `source` is that of the code with which the workflow has planned."""
    require_unchanged(source, run_source(*request["code"]))
    run = load(request["parameters"])(**request["run"])
    result = compute(request["function"], run, threads, request["extras"])
    write_run(Path(output), {**request["run"], **request["extras"]}, result, source)
    return ""
