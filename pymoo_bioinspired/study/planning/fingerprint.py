"""What an algorithm or a problem is made of, in a form that is the same in every process.

A fingerprint maps paths such as "mating.crossover.eta" to short texts, in three groups:

- settings: public attributes, and all attributes of a user's own classes.
- code: a user's functions and methods, with the globals, closures and class attributes that they can read.
- internals: the private attributes of pymoo's and this package's classes, which a release may rearrange.

A user's text and arrays appear only as digests, so that a study file gives away no path, key or data.
"""

import dis
import hashlib
import logging
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from enum import Enum
from functools import partial
from numbers import Integral, Number
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.problem import Problem
from pymoo.core.termination import Termination

from ...core.messages import is_installed

Fingerprint = dict[str, dict[str, str]]

MAX_DEPTH = 16
_MAX_LISTED = 20
_PYTHON = f"{sys.implementation.name} {sys.version_info.major}.{sys.version_info.minor}"
# What a study replaces, or has no bearing on a result.
_IGNORED = {
    Algorithm: {"termination", "seed", "output", "display", "verbose", "save_history", "history", "callback"},
    Problem: {"cache", "callback", "elementwise_runner", "exclude_from_serialization"},
    Termination: {"perc", "force_termination"},
}


def fingerprint(value: Any, path: str = "") -> Fingerprint:
    """Describe the value and all that it holds."""
    walk = _Walk()
    walk.visit(value, path, "settings", 0)
    return walk.groups


def is_library(cls: type) -> bool:
    """Whether the class is pymoo's or this package's."""
    return cls.__module__.partition(".")[0] in ("pymoo", "pymoo_bioinspired")


def plain_text(value: Any) -> str | None:
    """The text of a value that has no parts to look into, or None. 2 and 2.0 have the same text."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral) or (isinstance(value, float) and value.is_integer() and abs(value) < 1e16):
        return str(int(value))
    if isinstance(value, Number | Enum | range | slice | date | timedelta | np.ufunc):
        return str(value)
    if isinstance(value, str | PurePath | bytes | bytearray):
        return f"text {_digest(value if isinstance(value, bytes | bytearray) else str(value))}"
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        content = np.ascontiguousarray(value).ravel().view("u1").data
        return f"array {_digest(f'{value.dtype} {value.shape}', content)}"
    if isinstance(value, ModuleType | logging.Logger | np.random.Generator | np.random.RandomState):
        return type(value).__name__
    return None


class _Walk:
    def __init__(self) -> None:
        self.groups: Fingerprint = {"settings": {}, "code": {}, "internals": {}}
        # The objects are kept, since the id of a freed one would be used again.
        self._seen: dict[int, Any] = {}

    def visit(self, value: Any, path: str, group: str, depth: int) -> None:
        if (text := plain_text(value)) is not None:
            self.groups[group][path] = text
        elif depth > MAX_DEPTH:
            return
        elif isinstance(value, list | tuple | deque | set | frozenset | Mapping | np.ndarray):
            self._container(value, path, group, depth + 1)
        else:
            # The module is left out: it is __main__ in a script and has a name when imported.
            named = value if isinstance(value, type | FunctionType) or _is_builtin(value) else type(value)
            # Under the path itself, so that an object in the place of None or a number is a difference.
            self.groups[group][path or "class"] = named.__name__
            if id(value) not in self._seen:
                self._seen[id(value)] = value
                for name, part, part_group in self._parts(value, path, group):
                    self.visit(part, f"{path}.{name}".lstrip("."), part_group, depth + 1)

    def _container(self, value: Any, path: str, group: str, depth: int) -> None:
        if id(value) in self._seen:
            return
        self._seen[id(value)] = value  # only while inside it, against a list that holds itself
        if isinstance(value, Mapping):
            pairs = sorted(
                ((self._summary(key, depth), item) for key, item in value.items()), key=lambda p: p[0]
            )
        elif isinstance(value, set | frozenset):
            pairs = [(text, None) for text in sorted(self._summary(item, depth) for item in value)]
        else:
            pairs = [("", item) for item in (value.flat if isinstance(value, np.ndarray) else value)]
        listed = len(pairs) <= _MAX_LISTED
        texts = []
        for number, (key, item) in enumerate(pairs):
            if listed and plain_text(item) is None:
                self.visit(item, f"{path}[{number}]", group, depth)
                item = "listed"
            texts.append(f"{key}:{self._summary(item, depth)}")
        self.groups[group][path] = f"{len(pairs)} items {_digest(';'.join(texts))}"
        del self._seen[id(value)]

    def _summary(self, value: Any, depth: int) -> str:
        """One text for a value and its parts, without what depends on a version."""
        if (text := plain_text(value)) is not None:
            return text
        outer, self.groups = self.groups, {group: {} for group in self.groups}
        self.visit(value, "", "settings", depth)
        inner, self.groups = self.groups, outer
        return _digest(repr(sorted(inner["settings"].items())))

    def _parts(self, value: Any, path: str, group: str) -> Iterator[tuple[str, Any, str]]:
        if isinstance(value, FunctionType):
            yield from self._function_parts(value, path, group)
        elif isinstance(value, type):
            for cls in filter(_is_users, reversed(value.__mro__)):
                for name, member in sorted(vars(cls).items()):
                    member = getattr(member, "fget", None) or getattr(member, "__func__", member)
                    if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_")):
                        yield f"{cls.__name__}.{name}", member, "code"
        elif isinstance(value, MethodType):
            yield from (("function", value.__func__, group), ("self", value.__self__, group))
        elif isinstance(value, partial):
            yield from ((name, getattr(value, name), group) for name in ("func", "args", "keywords"))
        elif hasattr(type(value), "to_numpy"):  # a table of pandas or Polars
            yield from (
                ("values", value.to_numpy(), group),
                ("columns", list(getattr(value, "columns", ())), group),
            )
        else:
            yield from _attributes(value, group)
            if any(map(_is_users, type(value).__mro__)):
                yield "class", type(value), "code"

    def _function_parts(
        self, function: FunctionType, path: str, group: str
    ) -> Iterator[tuple[str, Any, str]]:
        code = function.__code__
        if is_installed(code.co_filename):
            if hasattr(function, "__wrapped__"):  # a user's function under a library's decorator
                yield "wrapped", function.__wrapped__, group
            return
        steps = list(_instructions(code))
        # Bytecode ignores comments and layout, but can be compared only within one version of Python.
        self.groups["code"][f"{path} ({_PYTHON})"] = f"code {_digest(repr(steps))}"
        yield "defaults", (function.__defaults__, function.__kwdefaults__), "code"
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                yield name, cell.cell_contents, "code"
            except ValueError:  # not assigned yet
                continue
        for name in sorted(
            {name for step, name in steps if step == "LOAD_GLOBAL"} & set(function.__globals__)
        ):
            yield name, function.__globals__[name], "code"


def _attributes(value: Any, group: str) -> Iterator[tuple[str, Any, str]]:
    cls = type(value)
    found = dict(getattr(value, "__dict__", {}))
    for base in cls.__mro__:
        slots = vars(base).get("__slots__", ())
        found |= {name: getattr(value, name, None) for name in slots if not name.startswith("__")}
    ignored = set().union(*(names for kind, names in _IGNORED.items() if isinstance(value, kind)))
    open_to_view = _is_users(cls) or isinstance(value, Problem | Algorithm)
    for name in sorted(found.keys() - ignored, key=str):
        if not str(name).startswith("_") or name == "__object__":  # what a wrapper of pymoo's wraps
            yield name, found[name], group
        elif is_library(cls):
            yield name, found[name], "internals"
        elif open_to_view or isinstance(found[name], np.ndarray):
            yield name, found[name], group


def _instructions(code: CodeType) -> Iterator[tuple[str, str]]:
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            yield from _instructions(step.argval)
        elif isinstance(step.argval, frozenset):
            yield step.opname, repr(sorted(map(repr, step.argval)))
        elif step.opcode in dis.hasjrel or step.opcode in dis.hasjabs:
            yield step.opname, str(step.argval - step.offset)
        elif step.opname != "NOP":
            yield step.opname, step.argval if step.opname == "LOAD_GLOBAL" else repr(step.argval)


def _is_users(cls: type) -> bool:
    package = cls.__module__.partition(".")[0]
    if is_library(cls) or package in sys.stdlib_module_names:
        return False
    return package == "__main__" or not is_installed(
        getattr(sys.modules.get(cls.__module__), "__file__", None) or ""
    )


def _is_builtin(value: Any) -> bool:
    """Whether it is a compiled function, such as `math.sin` or `numpy.sum`."""
    return (
        callable(value) and not _is_users(type(value)) and isinstance(getattr(value, "__name__", None), str)
    )


def _digest(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.encode(errors="backslashreplace") if isinstance(part, str) else part)
    return digest.hexdigest()[:16]
