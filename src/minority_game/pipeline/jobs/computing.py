"""What a worker does for a run: compute it and store it, or play its probes."""

import hashlib
import json
import math
from pathlib import Path
from typing import Any

import attrs

from minority_game.games.costs import methods_for
from minority_game.games.methods import forcing
from minority_game.parameters import Parameters
from minority_game.pipeline.files.fingerprint import load, require_unchanged, run_source
from minority_game.pipeline.files.runs import write_run

Request = dict[str, Any]  # `Job.request`


def compute(function: str, run: Any, threads: int, extras: dict[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in extras.items() if name != "seeds"}
    if "seeds" not in extras:
        return load(function)(run, threads, **own)
    runs = [attrs.evolve(run, seed=run.seed + k) for k in range(extras["seeds"])]
    return {"runs": [{"seed": one.seed, **load(function)(one, threads, **own)} for one in runs]}


def _settings(request: Request) -> Any:
    return load(request["parameters"])(**request["run"])


def perform(request: Request, threads: int, output: str, source: str, mark: str) -> str:
    """One run file. `source` is that of the code whose `mark` the workflow has found."""
    require_unchanged(source, run_source(request["function"]))
    result = compute(request["function"], _settings(request), threads, request["extras"])
    write_run(Path(output), {**request["run"], **request["extras"]}, result, mark)
    return ""


def warm_up(requests: list[tuple[Request, str, int]]) -> str:
    """Plays each small run by its method, so that the kernels are compiled."""
    for request, name, width in requests:
        with forcing(name, width):
            compute(request["function"], _settings(request), 1, request["extras"])
    return ""


def _rounded(value: Any, digits: int, settings: Any) -> Any:
    """Without the settings, which later releases add to."""
    if isinstance(value, dict):
        own = sorted(value.keys() - settings)
        return {name: _rounded(value[name], digits, settings) for name in own}
    if isinstance(value, list | tuple):
        return [_rounded(item, digits, settings) for item in value]
    # The factor keeps fractions of few digits away from the edges of the rounding.
    return round(float(value) * math.e, digits) + 0.0 if isinstance(value, float) else value


def summary(results: list[Any], run: Any) -> list[str]:
    """The different results among these. Only the paper's game is exact to the last digits."""
    digits = 10 if type(run).__name__ == "Parameters" and run.is_plain else 6
    settings = attrs.fields_dict(type(run))
    return sorted({json.dumps(_rounded(result, digits, settings)) for result in results})


def mark_from(summaries: list[list[str]], thresholds: list[Any]) -> str:
    return hashlib.sha256(json.dumps([summaries, thresholds]).encode()).hexdigest()[:16]


def probe(requests: list[Request], shared_function: str, thresholds: list[str]) -> str:
    """The mark of what these runs give by every method. Methods that agree count as one."""
    summaries = []
    for request in requests:
        run, extras, results = _settings(request), request["extras"], []
        names = [m.name for m in methods_for(run)] if isinstance(run, Parameters) else [""]
        for name in names:
            for width in (1, 2) if "overlaps" in name else (1,):
                with forcing(name, width):
                    results.append(compute(request["function"], run, width, extras))
        if shared_function:
            results.append(compute(shared_function, run, 1, extras))
        summaries.append(summary(results, run))
    return mark_from(summaries, list(map(load, thresholds)))
