"""A study's runs in IOHprofiler's format: a JSON file and a table of improvements for each cell."""

import json
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..study import Results
from ..study.storage.reader import read_arrays
from ..visualization.study import check_results

_FORMAT_VERSION = "0.3.18"
# The format knows no run without a value, and JSON no infinity.
_NO_VALUE = sys.float_info.max


def export_iohprofiler(results: Results, folder: str | os.PathLike[str]) -> None:
    """Write the runs in IOHprofiler's format, which `iohinspector` reads.

    `raw_y` is the best error f − f* so far, or f where the optimum is unknown. Until a run has a feasible
    point, and in a failed run, it is the largest float. A problem's `function_id` is its place in the plan.

    Args:
        results: A study's results, finished or not.
        folder: A new or empty folder. It is filled only once the export is complete.

    Raises:
        FileExistsError: The folder holds something, which a reader would mix with these runs.
        ValueError: The study has no runs.
    """
    check_results(results)
    if results.runs.empty:
        raise ValueError("The study has no runs yet, so there is nothing to export.")
    folder = Path(folder).expanduser()
    check_folder(folder)
    with tempfile.TemporaryDirectory(dir=folder if folder.exists() else folder.parent, prefix=".") as draft:
        for (algorithm, problem), runs in results.runs.groupby(["algorithm", "problem"], sort=False):
            place = Path(draft, f"{results.algorithms.index(algorithm) + 1}_{_file_name(algorithm)}")
            _write_cell(results, algorithm, problem, runs, place)
        folder.mkdir(exist_ok=True)
        for place in list(Path(draft).iterdir()):
            place.rename(folder / place.name)


def check_folder(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise FileExistsError(f"{folder} exists already: the export needs a new or empty folder.")
    if not folder.parent.is_dir():
        raise FileNotFoundError(f"Cannot make {folder}: the folder above it does not exist.")


def _write_cell(results: Results, algorithm: str, problem: str, runs: Any, place: Path) -> None:
    method, function = results.plan["algorithms"][algorithm], results.plan["problems"][problem]
    number, name, n_var = results.problems.index(problem) + 1, _file_name(problem), function["n_var"]
    ended = runs["run"][runs["status"] != "failed"].tolist()
    points, traces = (
        dict(zip(ended, read_arrays(results._database, column, algorithm, problem, ended), strict=True))
        for column in ("x", "trace")
    )
    table = f"data_f{number}_{name}/IOHprofiler_f{number}_DIM{n_var}.dat"
    (place / table).parent.mkdir(parents=True)
    entries = []
    with (place / table).open("w", encoding="ascii", newline="\n") as out:
        for run in runs["run"]:
            counts, values = _improvements(traces.get(run), function["optimum"])
            # A reader starts a new run at each row of evaluation 1, so every run has exactly one.
            out.write("evaluations raw_y\n")
            out.writelines(f"{count} {value!r}\n" for count, value in zip(counts, values, strict=True))
            x = points[run].tolist() if run in points else []
            best = {"evals": counts[values.index(values[-1])], "y": values[-1], "x": x}
            entries.append({"instance": 1, "evals": counts[-1], "best": best})
    # Labels go in no "experiment_attributes", which iohinspector evaluates as Python.
    header = {
        "version": _FORMAT_VERSION,
        "suite": "pymoo-bioinspired",
        "function_id": number,
        "function_name": problem,
        "maximization": False,
        "algorithm": {"name": algorithm, "info": f"{method['name']}, {method['termination']}"},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": n_var, "path": table, "runs": entries}],
    }
    (place / f"IOHprofiler_f{number}_{name}.json").write_text(json.dumps(header), encoding="ascii")


def _improvements(trace: np.ndarray | None, optimum: float | None) -> tuple[list[int], list[float]]:
    if trace is None:
        return [1], [_NO_VALUE]
    n_eval, f, cv = trace.reshape(-1, 3).T
    values = np.where(cv == 0, f - (optimum or 0.0), np.inf).clip(-_NO_VALUE, _NO_VALUE)
    kept = np.append(True, values[1:] < values[:-1])
    kept[-1] = True
    return n_eval[kept].astype(int).tolist(), values[kept].tolist()


def _file_name(label: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "-", label)[:30].strip("-") or "unnamed"
