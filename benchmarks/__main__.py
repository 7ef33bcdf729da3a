"""./run python benchmarks [speed] [profile] [scale] [solver] [online] [pipeline]"""

import sys

import harness  # noqa: F401

# isort: split
from engine import profile, speed
from online import online
from pipeline import pipeline
from scale import scale, solver

PARTS = {part.__name__: part for part in (speed, profile, scale, solver, online, pipeline)}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"no benchmark named {', '.join(unknown)}; choose from {', '.join(PARTS)}")
for name in sys.argv[1:] or ["speed", "profile"]:
    PARTS[name]()
