"""An object's settings, as short texts under paths such as "mating.crossover.eta".

The texts are the same in every process, and stored studies depend on them. A user's text and arrays appear
only as digests, so that a study file gives away no path, key or data.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from enum import Enum
from functools import partial
from numbers import Integral, Number
from pathlib import PurePath
from types import FunctionType
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.termination import Termination

from .user_code import instructions, is_library, is_users, reached_from

_MAX_DEPTH, _MAX_LISTED = 16, 20
# What a study replaces, or has no bearing on a result.
_IGNORED = {
    Algorithm: {
        *("termination", "seed", "output", "display", "verbose", "save_history", "history", "callback"),
        *("pop", "off", "opt", "settings"),
    },
    Termination: {"perc", "force_termination"},
}


def settings_of(value: Any, path: str = "", within: tuple[int, ...] = ()) -> dict[str, str]:
    """The value with its public attributes, theirs, and so on."""
    if (text := plain_text(value)) is not None:
        return {path: text}
    # The module is left out: a class may move, and is in __main__ in a script.
    name = getattr(value, "__name__", None) if callable(value) else None
    found = {path or "class": name if isinstance(name, str) else type(value).__name__}
    if id(value) in within or len(within) > _MAX_DEPTH:
        return found
    within = (*within, id(value))
    if isinstance(value, list | tuple | Mapping | np.ndarray):
        parts = {}
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            parts |= settings_of(item, f"{path}[{_key_text(key, isinstance(value, Mapping))}]", within)
        listed = parts if len(value) <= _MAX_LISTED else {f"{path}[:]": f"all {digest(repr(parts))}"}
        return {path: f"{len(value)} items"} | listed
    for name, part in _attributes(value):
        found |= settings_of(part, f"{path}.{name}".lstrip("."), within)
    return found


def code_of(subject: Any) -> dict[str, str]:
    """A digest of the user's functions in the object, and of the constants that they name.

    Comments and layout do not count, nor whether a notebook or a script compiled them. The key is Python's
    version, since only digests of one version can be compared.
    """
    reached = list(reached_from(subject))
    functions = [value for _, value, _ in reached if isinstance(value, FunctionType) and is_users(value)]
    steps = [step for function in functions for step in instructions(function.__code__)]
    assigned = {step.argval for step in steps if step.opname.startswith("STORE_")}
    words = [
        f"{step.opname} {step.argrepr}" if "_OP" in step.opname else _operand_text(step)
        for step in steps
        if step.opname.startswith(("LOAD_", "STORE_", "BINARY_", "INPLACE_", "UNARY_"))
        or "_OP" in step.opname
    ]
    words += [
        f"{name}={plain_text(value)}"
        for name, value, outside in reached
        if outside and isinstance(value, Number | str) and (name.isupper() or name.startswith("the defaults"))
        if name not in assigned
    ]
    return {f"{sys.implementation.cache_tag}": f"code {digest(' '.join(words))}"}


def plain_text(value: Any) -> str | None:
    """The text of a value that has no parts to look into, or None. 2 and 2.0 have the same text."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral) or (isinstance(value, float) and value.is_integer() and abs(value) < 1e16):
        return str(int(value))
    if isinstance(value, Number | Enum | range | slice | np.ufunc):
        return str(value)
    if isinstance(value, str | PurePath | bytes | bytearray):
        return f"text {digest(value if isinstance(value, bytes | bytearray) else str(value))}"
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        content = np.ascontiguousarray(value).ravel().view("u1").data
        return f"array {digest(f'{value.dtype} {value.shape}', content)}"
    return None


def digest(*parts: Any) -> str:
    """Sixteen characters that stand for some text or bytes."""
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(part.encode(errors="backslashreplace") if isinstance(part, str) else part)
    return hashed.hexdigest()[:16]


def _attributes(value: Any) -> Iterator[tuple[str, Any]]:
    cls = type(value)
    if isinstance(value, partial):
        yield from ((name, getattr(value, name)) for name in ("func", "args", "keywords"))
    elif is_library(cls) or is_users(cls):
        ignored = set().union(*(names for kind, names in _IGNORED.items() if isinstance(value, kind)))
        # A user's class may keep a parameter under a private name.
        private = {f"_{name}" for name in inspect.signature(cls.__init__).parameters if is_users(cls)}
        for name, part in sorted(getattr(value, "__dict__", {}).items()):
            if name not in ignored and (not name.startswith("_") or name in private):
                yield name, part


def _key_text(key: Any, is_name: bool) -> str:
    if not is_name:
        return str(key)
    return f"key {key if isinstance(key, str) and key.isidentifier() else digest(repr(settings_of(key)))}"


def _operand_text(step: Any) -> str:
    if step.arg is None or step.opname.startswith("BINARY_"):
        return step.opname
    return repr(sorted(map(repr, step.argval)) if isinstance(step.argval, frozenset) else step.argval)
