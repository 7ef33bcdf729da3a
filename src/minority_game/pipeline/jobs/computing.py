"""Computes one run in a worker process, and writes its run file.

A run is one game or one solution of the theory, and its run file stores the result as JSON. A job
is the workflow's request for one such file.
"""

from pathlib import Path
from typing import Any

import attrs

from minority_game.pipeline.files.fingerprint import (
    import_by_name,
    require_unchanged_source,
    run_source_digest,
)
from minority_game.pipeline.files.runs import write_run


def compute(function: str, run: Any, threads: int, extras: dict[str, Any]) -> dict[str, Any]:
    """Calls a job's function, and returns its result.

    Args:
        function: The function's name, as "module:function".
        run: The function's first argument: the run's settings, as an attrs object such as
            `Parameters`.
        threads: The number of threads that the function may use.
        extras: Further keyword arguments of the function. An entry "seeds" is not passed on. With
            it, the function is called for that many seeds, from `run.seed` upwards, and the
            result is {"runs": [the result of each call, with its "seed"]}.
    """
    compute_run = import_by_name(function)
    arguments = {name: value for name, value in extras.items() if name != "seeds"}
    if "seeds" not in extras:
        return compute_run(run, threads, **arguments)
    ensemble = [attrs.evolve(run, seed=run.seed + offset) for offset in range(extras["seeds"])]
    results = [
        {"seed": member.seed, **compute_run(member, threads, **arguments)} for member in ensemble
    ]
    return {"runs": results}


def compute_and_store(request: dict[str, Any], threads: int, output: str, source: str) -> str:
    """Computes a job and writes its run file. Returns "", as it has no note for the job's log.

    Args:
        request: The job as plain data. "function" and "extras" are as in `compute`. "parameters"
            names the class of the run's settings as "module:Class", and "run" has its fields.
            "code" lists the functions and modules from which the digest of the code is computed.
        threads: The number of threads that the job may use.
        output: The path of the run file.
        source: The digest that the job's code had when the workflow started. If the code has
            been edited since, the job is refused.
    """
    require_unchanged_source(source, run_source_digest(*request["code"]))
    parameters_class = import_by_name(request["parameters"])
    run = parameters_class(**request["run"])
    result = compute(request["function"], run, threads, request["extras"])
    write_run(Path(output), {**request["run"], **request["extras"]}, result, source)
    return ""
