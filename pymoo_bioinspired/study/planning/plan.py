"""The algorithms and problems of a study under their labels, and what the file records of each."""

import inspect
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import Termination

from ...core.budget import as_termination, evaluation_cap
from ...core.space import box_of
from ..running.execution import fresh_copy
from . import catalogue
from .fingerprint import is_library
from .text_form import Spec, parse_spec, split_list

MAX_LABEL = 1_000

_LIMITS = {"n_max_evals": "evaluations", "n_max_gen": "generations", "max_time": "seconds"}


@dataclass(frozen=True)
class Entry:
    """An algorithm with its termination, or a problem. `spec` is there if it was given as text."""

    label: str
    subject: Any
    spec: Spec | None = None
    termination: Termination | None = None

    def record(self) -> dict[str, Any]:
        """What `Results.plan` says of it."""
        subject = self.subject
        parameters = {name: _shown(value) for name, value in self._parameters().items()}
        if self.termination is None:
            facts = {"n_var": int(subject.n_var), "optimum": known_optimum(subject)}
            return {"name": str(_name_of(subject)), "parameters": parameters, **facts}
        cap = evaluation_cap(self.termination)
        budget = {
            "termination": _budget_text(self.termination),
            "max_evals": None if cap == math.inf else cap,
        }
        return {"name": type(subject).__name__, "parameters": parameters, **budget}

    def _parameters(self) -> dict[str, Any]:
        subject, spec = self.subject, self.spec
        if hasattr(subject, "get_params"):
            return subject.get_params()
        if spec and not catalogue.in_file(spec):
            named = self.termination is not None
            return (
                catalogue.algorithm_options(catalogue.algorithm_name(spec.name)) if named else {}
            ) | spec.options
        held = {
            name: getattr(subject, name, None)
            for name in inspect.signature(type(subject).__init__).parameters
        }
        # Text in a user's own object may be a path or a key.
        kinds = (int, float, np.number, str) if is_library(type(subject)) else (int, float, np.number)
        return {name: value for name, value in held.items() if isinstance(value, kinds)} | (
            spec.options if spec else {}
        )


def algorithm_entries(given: Any, termination: Any) -> list[Entry]:
    """The checked algorithms, each with the termination, or with its own from a dict of them."""
    entries = _entries("algorithms", given, Algorithm)
    if not isinstance(termination, Mapping):
        termination = dict.fromkeys((entry.label for entry in entries), termination)
    if set(termination) != {entry.label for entry in entries}:
        labels = [entry.label for entry in entries]
        raise ValueError(f"A dict of terminations needs the labels {labels}, not {list(termination)}.")
    for entry in entries:
        if entry.subject.problem is not None:  # minimize would ignore the study's problem and seed
            raise ValueError(
                f"The algorithm {entry.label!r} is already set up for a problem: give a new one."
            )
    return [replace(entry, termination=as_termination(termination[entry.label])) for entry in entries]


def problem_entries(given: Any) -> list[Entry]:
    """The checked problems, with suites spelled out."""
    entries = _entries("problems", given, Problem)
    for entry in entries:
        check_problem(entry.label, entry.subject)
    return entries


def check_problem(label: str, problem: Problem) -> None:
    """Refuse anything but one objective over a finite box."""
    if not hasattr(problem, "n_obj"):
        raise ValueError(f"Cannot use the problem {label!r}: its __init__ must call super().__init__(...).")
    if problem.n_obj != 1:
        raise ValueError(f"Cannot use the problem {label!r}: it has {problem.n_obj} objectives, not one.")
    try:
        box_of(problem)
    except ValueError as error:
        raise ValueError(f"Cannot use the problem {label!r}: {error}") from None


def known_optimum(problem: Problem) -> float | None:
    """The least value, if the problem states one."""
    try:
        value = float(np.min(fresh_copy(problem).pareto_front()))
    except Exception:  # None, or a front that cannot be had
        return None
    return value if math.isfinite(value) else None


def _entries(what: str, given: Any, kind: type) -> list[Entry]:
    if isinstance(given, str | kind):
        given = split_list(given) if isinstance(given, str) else [given]
    if not isinstance(given, Iterable) or isinstance(given, set | frozenset):
        raise TypeError(f"{what} must be a list of names or a dict from labels to objects, not {given!r}")
    entries: dict[str, Entry] = {}
    for label, item in given.items() if isinstance(given, Mapping) else ((None, item) for item in given):
        if isinstance(given, Mapping):
            _check_label(label)
        for entry in _made(item, label, kind):
            _check_label(entry.label)
            earlier = entries.setdefault(entry.label, entry)
            if earlier.subject is not entry.subject and not _same_text(earlier.spec, entry.spec):
                raise ValueError(f"Two {what} have the label {entry.label!r}: give each a label of its own.")
    if not entries:
        raise ValueError(f"A study needs at least one of {what}.")
    return list(entries.values())


def _made(item: Any, label: str | None, kind: type) -> Iterator[Entry]:
    if isinstance(item, kind):
        yield Entry(label or _name_of(item), item)
    elif isinstance(item, str):
        spec = parse_spec(item)
        spec = replace(spec, label=label or spec.label)
        if kind is Algorithm:
            yield Entry(*catalogue.algorithm_from(spec), spec)
        else:
            yield from (Entry(*catalogue.problem_from(one), one) for one in catalogue.suite_members(spec))
    else:
        hint = f" Write {item.__name__}() to make one." if isinstance(item, type) else ""
        raise TypeError(f"Expected a name or a pymoo {kind.__name__}, not {item!r}.{hint}")


def _same_text(first: Spec | None, second: Spec | None) -> bool:
    if first is None or second is None:
        return False
    return (first.name.lower(), first.suffix) == (second.name.lower(), second.suffix)


def _check_label(label: Any) -> None:
    if not isinstance(label, str):
        raise TypeError(f"A label must be text, not {label!r}.")
    if not label.strip() or not label.isprintable() or len(label) > MAX_LABEL:
        raise ValueError(f"A label must be 1 to {MAX_LABEL:,} printable characters, not {label!r:.80}.")


def _name_of(subject: Any) -> str:
    name = getattr(subject, "name", None) if isinstance(subject, Problem) else None
    return (name() if callable(name) else name) or type(subject).__name__


def _budget_text(termination: Termination) -> str:
    for attribute, unit in _LIMITS.items():
        if is_library(type(termination)) and (size := getattr(termination, attribute, None)) is not None:
            return f"{size:,.12g} {unit}"
    parts = getattr(termination, "criteria", None) or getattr(termination, "terminations", ())
    return type(termination).__name__ + (f"({', '.join(map(_budget_text, parts))})" if parts else "")


def _shown(value: Any) -> Any:
    """The value as strict JSON can hold it, or else the name of its type."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.size <= 100):
        value = value.tolist()
    try:
        return json.loads(json.dumps(value, allow_nan=False))
    except (TypeError, ValueError):
        return str(value) if isinstance(value, float) else type(value).__name__
