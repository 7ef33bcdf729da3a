"""Prints the arguments of every public function, class and method, as JSON."""

import inspect
import json

import minority_game as mg


def arguments_of(function):
    return [
        [argument.name, argument.kind.name, repr(argument.default)]
        for argument in inspect.signature(function).parameters.values()
    ]


found = {}
for module in (mg, mg.theory, mg.plot):
    for name in module.__all__:
        thing = getattr(module, name)
        if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
            found[f"{module.__name__}.{name}"] = arguments_of(thing)
            for method, function in inspect.getmembers(thing, inspect.isfunction):
                if not method.startswith("_"):
                    found[f"{module.__name__}.{name}.{method}"] = arguments_of(function)
print(json.dumps(found))
