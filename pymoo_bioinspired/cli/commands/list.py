"""`list`: what can be named on the command line."""

from typing import Any

from ..options import Json
from ..output import cell_text, print_json, print_table, say


def command(as_json: Json = False) -> None:
    """List the algorithms with their options, the problems and the suites."""
    from ... import algorithms, baselines
    from ...problems import get_suite, problem_names, suite_names
    from ...study.planning.catalogue import algorithm_names, algorithm_options

    kinds = dict.fromkeys(algorithms.__all__, "main") | dict.fromkeys(baselines.__all__, "baseline")
    known: list[dict[str, Any]] = [
        {"name": name, "kind": kinds.get(name, "pymoo"), "options": algorithm_options(name)}
        for name in algorithm_names()
    ]
    suites = {name: get_suite(name) for name in suite_names()}
    if as_json:
        print_json({"algorithms": known, "problems": problem_names(), "suites": suites})
        return
    print_table(
        ["algorithm", "kind", "options, with their defaults"],
        ([one["name"], one["kind"], _options_text(one["options"])] for one in known),
    )
    print_table(
        ["suite", "size", "problems"], ([name, len(s), f"{s[0]} to {s[-1]}"] for name, s in suites.items())
    )
    in_suites = {name for members in suites.values() for name in members}
    say(f"Applications: {', '.join(name for name in problem_names() if name not in in_suites)}")
    say("Also pymoo's single-objective problems, such as rastrigin or g1, and your own as file.py::Name.")
    say("Options follow a colon: IFDO:invariant=true,pop_size=20 or cec2013-f1:n_var=10.")


def _options_text(options: dict[str, Any]) -> str:
    pairs = [f"{name}={'none' if value is None else cell_text(value)}" for name, value in options.items()]
    return "\n".join(", ".join(pairs[start : start + 3]) for start in range(0, len(pairs), 3))
