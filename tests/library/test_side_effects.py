"""Using the library changes nothing in the user's own code."""

from typing import NamedTuple

import numba
import pytest
from support import python

import minority_game as mg
from minority_game.engines.choice import forcing


class Draw(NamedTuple):
    random: float


class FastGenerator(NamedTuple):
    random: float
    count: int


@pytest.mark.parametrize("own", [Draw(0.5), FastGenerator(0.5, 2)])
def test_a_users_kernel_reads_a_field_named_random_after_a_thermal_game(own):
    with forcing("rounds"):
        mg.simulate(agents=20, alpha=1, steps=4, game="online", temperature=1)
    assert numba.njit(lambda fields: fields.random + 1)(own) == 1.5


REGISTRATIONS = """import importlib, pkgutil
from numba.core import datamodel, imputils, pythonapi, registry
from numba.core.typing import templates, typeof

def registrations():
    '''Returns the tuple of classes for which each extension of Numba applies.'''
    lowering = imputils.builtin_registry
    return {
        *((template.key,) for template in templates.builtin_registry.attributes),
        *(tuple(entry[2]) for entry in lowering.functions + lowering.getattrs + lowering.setattrs),
        *(tuple(entry[1]) for entry in lowering.casts + lowering.constants),
        *zip(datamodel.default_manager._handlers),
        *zip(typeof.typeof_impl.registry),
        *zip(pythonapi._boxers.functions),
        *zip(pythonapi._unboxers.functions),
    }

def clear(registry):
    '''Empties the lists, so that a second entry for a class of Numba's is seen too.'''
    for entries in filter(lambda value: isinstance(value, list), vars(registry).values()):
        entries.clear()

registry.cpu_target.target_context.refresh()
clear(templates.builtin_registry), clear(imputils.builtin_registry)
before = registrations()
import minority_game as mg
for module in pkgutil.walk_packages(mg.__path__, "minority_game."):
    if module.name.split(".")[1] not in ("pipeline", "studies"):
        importlib.import_module(module.name)
for classes in registrations() - before:
    print(any(kind.__module__.startswith("minority_game.") for kind in classes), classes)"""


@pytest.mark.slow
def test_every_extension_of_numba_applies_only_to_a_type_of_ours():
    lines = python(REGISTRATIONS).stdout.splitlines()
    assert lines and [line for line in lines if not line.startswith("True")] == []


SETTINGS = """import gc, logging, os, random, signal, sys, warnings
import matplotlib.pyplot as plt, numba, numpy as np, pandas as pd, scipy.integrate, scipy.stats
import minority_game as mg
from minority_game.engines.choice import forcing

def settings():
    loggers = logging.root.manager.loggerDict.values()
    return {
        "Numba": {name: value for name, value in vars(numba.config).items() if name.isupper()},
        "NumPy": (np.geterr(), np.get_printoptions(), np.random.get_state()[1].tolist()),
        "Matplotlib": (dict(plt.rcParams), list(plt.colormaps)),
        "pandas": [pd.get_option(f"display.{name}") for name in ("precision", "max_rows", "width")],
        "warnings": (list(warnings.filters), warnings.showwarning, warnings.formatwarning),
        "logging": {log.name: log.level for log in loggers if getattr(log, "level", 0)},
        "handlers": (list(logging.root.handlers), sys.excepthook, signal.getsignal(signal.SIGINT)),
        "Python": (dict(os.environ), list(sys.path), gc.get_threshold(), random.getstate()),
    }

numba.njit(lambda x: x + 1)(1)
plt.switch_backend("agg")
before = settings()
with forcing("rounds"):
    mg.simulate(agents=20, alpha=1, steps=4, game="online", temperature=1)
mg.Arena({"all": mg.Group(agents=11, memory=2)}).play(10)
mg.dmft(alpha=1, steps=4, samples=9000)
mg.plot.sweep(mg.sweep(agents=50, alpha=[0.5, 1], steps=8), y="sigma").figure.savefig("sigma.pdf")
print([name for name, value in settings().items() if value != before[name]])"""


@pytest.mark.slow
def test_the_global_settings_of_python_and_the_libraries_stay_as_they_were(tmp_path):
    assert python(SETTINGS, cwd=tmp_path).stdout == "[]\n"
