"""Algorithms and problems from their text form."""

import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import Any

from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem

from ... import algorithms, baselines
from ...core.checks import check_choice, check_flag, check_int, check_keywords, check_number, suggestion
from ...problems import get_problem, get_suite, suite_names
from .text_form import Spec, parse_spec
from .user_files import load_object

_OURS = {name: getattr(package, name) for package in (algorithms, baselines) for name in package.__all__}

# pymoo's constructors swallow unknown keywords and check no values. Each option that can be written as text
# is listed here, as a whole number's least value, a number's range, a flag or a choice of words.
_ANY = (0.0, float("inf"))
_PYMOO: dict[str, dict[str, Any]] = {
    "GA": {"pop_size": 2, "n_offsprings": 1, "eliminate_duplicates": bool},
    "PSO": {
        "pop_size": 2,
        "w": _ANY,
        "c1": _ANY,
        "c2": _ANY,
        "max_velocity_rate": _ANY,
        "adaptive": bool,
        "pertube_best": bool,
        "initial_velocity": ["random", "zero"],
    },
    "DE": {
        "pop_size": 4,
        "n_offsprings": 1,
        "F": _ANY,
        "CR": (0.0, 1.0),
        "prob_mut": (0.0, 1.0),
        "jitter": bool,
        "variant": [
            f"DE/{selection}/{differences}/{crossover}"
            for selection in ("rand", "best", "target-to-best")
            for differences in (1, 2)
            for crossover in ("bin", "exp")
        ],
    },
    "CMA-ES": {
        "pop_size": 2,
        "sigma": (1e-300, float("inf")),
        "tolfun": _ANY,
        "tolx": _ANY,
        "restarts": 0,
        "incpopsize": 1,
        "bipop": bool,
        "normalize": bool,
    },
}
# CMA-ES stops once it has converged. Restarts make it spend its budget like the others; at a constant
# population, since doubling has no bound under a budget of generations.
_CMAES_DEFAULTS = {"restarts": 1_000_000, "incpopsize": 1}


def algorithm_names() -> list[str]:
    """The six, the baselines, then pymoo's."""
    return [*_OURS, *_PYMOO]


def algorithm_options(name: str) -> dict[str, Any]:
    """The options that can be written after one of `algorithm_names()`, with their defaults."""
    cls = _class_of(name)
    if name in _OURS:
        return {key: value for key, value in cls().get_params().items() if key not in ("sampling", "repair")}
    parameters = dict(inspect.signature(cls).parameters)
    if name == "DE":
        parameters |= inspect.signature(import_module(cls.__module__).Variant).parameters
    defaults = {key: parameters[key].default for key in _PYMOO[name]}
    return defaults | (_CMAES_DEFAULTS if name == "CMA-ES" else {})


def make_algorithm(text: str) -> tuple[str, Algorithm]:
    """The label and the algorithm for text such as "IFDO:invariant=true" or "mine.py::Search"."""
    return algorithm_from(parse_spec(text))


def make_problem(text: str) -> tuple[str, Problem]:
    """The label and the problem for text such as "cec2013-f1:n_var=10" or "beam.py::Beam"."""
    return problem_from(parse_spec(text))


def algorithm_from(spec: Spec) -> tuple[str, Algorithm]:
    if in_file(spec):
        return _file_label(spec), load_object(spec, Algorithm)
    name = algorithm_name(spec.name)
    options = algorithm_options(name) | spec.options if name == "CMA-ES" else spec.options
    if name in _PYMOO:
        check_keywords(name, spec.options, _PYMOO[name])
        for key, value in spec.options.items():
            _check_option(f"{key} of {name}", value, _PYMOO[name][key])
    else:
        check_keywords(name, spec.options, _OURS[name]().get_params())
    return spec.label or name + spec.suffix, _class_of(name)(**options)


def problem_from(spec: Spec) -> tuple[str, Problem]:
    if in_file(spec):
        return _file_label(spec), load_object(spec, Problem)
    return spec.label or spec.name.lower() + spec.suffix, get_problem(spec.name, **spec.options)


def suite_members(spec: Spec) -> list[Spec]:
    """A suite's problems, each with the suite's options; any other name stands for itself."""
    if spec.name.lower() not in suite_names():
        return [spec]
    if spec.label:
        raise ValueError(f"{spec.name} is a suite, and a label names one problem.")
    return [Spec(name, spec.options, spec.suffix) for name in get_suite(spec.name)]


def algorithm_name(text: str) -> str:
    """The name as listed, from any letter case and with or without its hyphen."""
    for name in algorithm_names():
        if _letters(name) == _letters(text):
            return name
    hint = suggestion(text, algorithm_names()) or f" The algorithms are: {', '.join(algorithm_names())}."
    raise ValueError(f"Unknown algorithm {text!r}.{hint}")


def in_file(spec: Spec) -> bool:
    """Whether the spec names an object in a user's file."""
    if spec.name.lower().endswith(".py") and "::" not in spec.name:
        raise ValueError(f"Name the class in the file too, as in {spec.name}::Name.")
    return "::" in spec.name


def _letters(name: str) -> str:
    return re.sub("[-_]", "", name.upper())


def _file_label(spec: Spec) -> str:
    # Without the folder, a study resumes from anywhere.
    file, _, name = spec.name.rpartition("::")
    return spec.label or f"{Path(file).name}::{name}{spec.suffix}"


def _class_of(name: str) -> Any:
    if name in _OURS:
        return _OURS[name]
    return getattr(import_module(f"pymoo.algorithms.soo.nonconvex.{_letters(name).lower()}"), _letters(name))


def _check_option(name: str, value: Any, rule: Any) -> None:
    if rule is bool:
        check_flag(name, value)
    elif isinstance(rule, int):
        check_int(name, value, rule, 1_000_000)
    elif isinstance(rule, tuple):
        check_number(name, value, *rule)
    else:
        check_choice(name, value, rule)
