"""A job: one computation, named by everything that decides its result."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from minority_game.parameters import GAME_RULES, Parameters, SolverParameters

RUNS = Path("results/runs")
SOLVER_KINDS = ("dmft", "dmft_switch")


def _parameter_type(kind: str) -> Any:
    return SolverParameters if kind in SOLVER_KINDS else Parameters


class Job(NamedTuple):
    """`settings` holds the fields of the job's parameter type, and any that its kind adds."""

    kind: str
    settings: dict[str, Any]

    @property
    def parameters(self) -> Any:
        kind = _parameter_type(self.kind)
        return kind(**{name: self.settings[name] for name in attrs.fields_dict(kind)})

    @property
    def name(self) -> str:
        """Floats are written in full, so two jobs share a name only if they are the same."""
        usual = {rule: attrs.fields_dict(Parameters)[rule].default for rule in GAME_RULES}
        shown = {key: value for key, value in self.settings.items() if usual.get(key) != value}
        return "_".join(f"{key}-{value}" for key, value in shown.items())

    @property
    def path(self) -> Path:
        return RUNS / self.kind / f"{self.name}.json"

    @property
    def family(self) -> str:
        """The set of compiled kernels that the job needs."""
        if self.kind in SOLVER_KINDS:
            return "solver"
        return "batch" if self.parameters.is_plain else "rounds"

    @property
    def as_json(self) -> str:
        return json.dumps(self.settings)


def new_job(kind: str, **settings: Any) -> Job:
    """A job with checked parameters, and defaults filled in."""
    fields = attrs.fields_dict(_parameter_type(kind))
    parameters = _parameter_type(kind)(**{k: v for k, v in settings.items() if k in fields})
    extras = {key: value for key, value in settings.items() if key not in fields}
    return Job(kind, {**attrs.asdict(parameters), **extras})
