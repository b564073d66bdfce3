"""Reading what a function returns, or what a program prints."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..evaluation import Evaluation

MAX_VALUES = 100_000
MAX_EXTRA = 10_000

# Fortran writes 1.5D+02, and drops the letter from an exponent of three digits.
_NUMBER = re.compile(
    r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[edq]([+-]?\d+))?|([+-]?\d*\.\d+)([+-]\d{3})|([+-]?(?:inf|infinity|nan))",
    re.IGNORECASE | re.ASCII,
)
_DECIMAL_COMMA = re.compile(r"(?<![\d.])[+-]?\d+(?:[.,]\d{3})*,\d+(?![\d.])")
_THOUSANDS = re.compile(r"[+-]?\d{1,3}(,\d{3})+(\.\d+)?")
_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
_CONSTRAINT_LIKE = re.compile(r"[gh]|g_?\d+|cons|constraints?(_?\d+)?", re.IGNORECASE)
_DEPTH = 8


class NoAnswer(ValueError):
    """The call ended, but gave no usable values."""


def read_value(value: Any) -> Evaluation:
    """A number, a list of objective values, or a dict with "f" and perhaps "g", "h" and other keys."""
    value = _as_mapping(value)
    if not isinstance(value, Mapping):
        return Evaluation(f=_numbers("the answer", value, least=1))
    f, g, h = "FGH" if "F" in value and "f" not in value else "fgh"  # pymoo's users write capitals
    if f not in value:
        raise NoAnswer(f"the answer has no key 'f', only {list(value)!r:.200}")
    return Evaluation(
        f=_numbers(f, value[f], least=1),
        g=_numbers(g, value.get(g, ())),
        h=_numbers(h, value.get(h, ())),
        extras={str(key): _extra(item) for key, item in value.items() if key not in (f, g, h)} or None,
    )


def read_output(output: str, objectives: int, constraints: int, equalities: int) -> Evaluation:
    """The last line that is not blank: numbers (f, then g, then h), or a JSON object."""
    lines = re.split(r"[\r\n]", _COLOUR.sub("", output).rstrip("\x00\x1a").rstrip())
    line = lines[-1].strip().lstrip("\ufeff")
    if not line:
        raise NoAnswer("it printed nothing on standard output")
    if len(lines) == 1 and line.startswith("…"):
        raise NoAnswer("the last line of its output is longer than the limit of 1 MB")
    if line == "}":  # an indented object starts at the last brace in the first column
        first = next((at for at in reversed(range(len(lines))) if lines[at].startswith("{")), -1)
        line = " ".join(lines[first:]).strip()
    if line.startswith("{"):
        try:
            answer = json.loads(line, parse_int=lambda text: float(text) if len(text) > 18 else int(text))
        except (ValueError, RecursionError) as error:
            raise NoAnswer(f"its last line is not valid JSON ({error}): {line!r:.200}") from None
        return read_value(answer)
    numbers = _numbers_in(line)
    if len(numbers) != objectives + constraints + equalities:
        raise NoAnswer(
            f"its last line has {len(numbers)} number{'s' * (len(numbers) != 1)}, not "
            f"{objectives + constraints + equalities}: {line!r:.200}. --objectives and --constraints say how "
            "many to expect."
        )
    cut = objectives + constraints
    return read_value({"f": numbers[:objectives], "g": numbers[objectives:cut], "h": numbers[cut:]})


def stray_constraints(answer: Evaluation) -> list[str]:
    """The other outputs that are named like constraints, in an answer that has none."""
    return [] if answer.g or answer.h else list(filter(_CONSTRAINT_LIKE.fullmatch, answer.extras or ()))


def json_text(value: Any) -> str:
    """Strict JSON. An infinity is written 1e999, which every reader takes for one."""
    if isinstance(value, float) and not math.isfinite(value):
        return "null" if math.isnan(value) else "1e999" if value > 0 else "-1e999"
    try:
        return json.dumps(value, allow_nan=False)
    except ValueError:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)}: {json_text(v)}" for key, v in value.items()) + "}"
        return "[" + ", ".join(map(json_text, value)) + "]"


def _as_mapping(value: Any) -> Any:
    """A named tuple or a pandas Series that names its f is read by name, not as several objectives."""
    convert = getattr(value, "_asdict", None) or getattr(value, "to_dict", None)
    named = convert() if callable(convert) else None
    return named if isinstance(named, Mapping) and ("f" in named or "F" in named) else value


def _numbers_in(line: str) -> list[float]:
    text = line.replace("−", "-")
    if text.startswith("[") and text.endswith("]"):  # a printed list, in which commas only part
        text = text[1:-1].replace(",", " ")
    words = re.split(r"\s*[,;]\s*|\s+", text.strip(" ,;\t"))
    matches = [_NUMBER.fullmatch(word) for word in words]
    if not all(matches):
        raise NoAnswer(f"its last line is not numbers or a JSON object: {line!r:.200}")
    for word in re.split(r"[\s;]+", text):
        if _THOUSANDS.fullmatch(word) or (word.rstrip(",").count(",") == 1 and _DECIMAL_COMMA.search(word)):
            raise NoAnswer(
                f"{word!r:.60} is ambiguous: it may be one number with a comma in it, or two. Print a "
                "decimal point (LC_ALL=C may do that), and spaces between numbers."
            )
    return [float(m[5] or f"{m[1] or m[3]}e{m[2] or m[4] or 0}") for m in matches if m]


def _numbers(name: str, value: Any, least: int = 0) -> tuple[float, ...]:
    if isinstance(value, float):
        numbers: tuple[float, ...] = (float(value),)
    else:
        try:
            array = np.asarray(value)
            is_text = any(item is None or isinstance(item, str) for item in array.flat)
            if array.dtype.kind not in "iufbO" or is_text or np.squeeze(array).ndim > 1:
                raise TypeError
            numbers = tuple(array.astype(float).ravel().tolist())
        except (TypeError, ValueError, OverflowError, RuntimeError):
            raise NoAnswer(f"{name} is not a number or a list of numbers: {value!r:.200}") from None
    if not least <= len(numbers) <= MAX_VALUES:
        raise NoAnswer(f"{name} has {len(numbers):,} values, not {least} to {MAX_VALUES:,}")
    if any(map(math.isnan, numbers)):
        raise NoAnswer(f"{name} is NaN" if len(numbers) == 1 else f"{name} holds NaN")
    return numbers


def _extra(value: Any, depth: int = 0) -> Any:
    """Any other output as plain data, within the limit of size."""
    if isinstance(value, np.ndarray | np.generic) and value.size <= MAX_EXTRA:
        value = value.tolist()
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if value is None or (isinstance(value, int) and abs(value) < 2**63):
        return value
    if isinstance(value, list | tuple | Mapping) and len(value) <= MAX_EXTRA and depth < _DEPTH:
        if isinstance(value, Mapping):
            return {str(key): _extra(item, depth + 1) for key, item in value.items()}
        return [_extra(item, depth + 1) for item in value]
    text = str(value)
    return text if len(text) <= MAX_EXTRA else text[:MAX_EXTRA] + "…"
