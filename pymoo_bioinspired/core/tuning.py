"""An algorithm's parameters as the `Variable`s that pymoo's `HyperparameterProblem` looks for."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from pymoo.core.variable import Choice, Integer, Real, Variable

Ranges = dict[str, tuple[float, float] | list[Any]]


def tunable_settings(cls: type, parameters: Iterable[str]) -> dict[str, Variable]:
    """A variable without a value for each parameter that the class or a base of it lists as tunable."""
    ranges: Ranges = {}
    for base in reversed(cls.__mro__):
        ranges |= vars(base).get("_tunable", {}) | vars(base).get("tunable", {})
    return {name: _variable(ranges[name]) for name in parameters if name in ranges}


def tuned_values(settings: dict[str, Variable]) -> dict[str, Any]:
    """The values that pymoo's `set_params` has given."""
    values = {name: variable.value for name, variable in settings.items() if variable.value is not None}
    return {name: value.item() if isinstance(value, np.generic) else value for name, value in values.items()}


def _variable(extent: tuple[float, float] | list[Any]) -> Variable:
    if isinstance(extent, list):
        return Choice(options=list(extent))
    return (Integer if all(isinstance(bound, int) for bound in extent) else Real)(bounds=extent)
