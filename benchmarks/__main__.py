"""bash run python benchmarks [NAME ...]; docs/performance.md lists the names."""

import sys

import harness  # noqa: F401

# isort: split
from costs import costs
from engine import profile, speed
from family import family
from games import arena, games
from online import online
from released import engines, paper
from scale import largest, scale, solver
from threads import threads

from workflow import groups, workflow

_ALONE = speed, profile, threads, scale, largest, solver, online, family, games, arena, costs
_ALONE += workflow, groups
_BESIDE_THE_RELEASE = engines, paper
PARTS = {part.__name__: part for part in _ALONE + _BESIDE_THE_RELEASE}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"no benchmark named {', '.join(unknown)}; choose from {', '.join(PARTS)}")
for name in sys.argv[1:] or ["speed", "profile"]:
    PARTS[name]()
