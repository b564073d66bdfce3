"""Names with options, and users' files."""

import codecs

import numpy as np
import pytest

from pymoo_bioinspired.study.planning.catalogue import make_algorithm, make_problem
from pymoo_bioinspired.study.planning.text_form import MAX_LENGTH, parse_spec, split_list

SOURCE = """from pymoo.core.problem import Problem

class Träger(Problem):
    def __init__(self, load=2):
        super().__init__(n_var=1, xl=0, xu=9)
        self.load = load

    def _evaluate(self, x, out):
        out["F"] = self.load * x

Beam, ready, number = Träger, Träger(7), 3
"""


def test_an_option_stays_with_the_name_before_it():
    text = "IFDO:invariant=true,pop_size=20, FDO,tf1:shift=[1,2],n_var=2,"
    assert split_list(text) == ["IFDO:invariant=true,pop_size=20", "FDO", "tf1:shift=[1,2],n_var=2"]


def test_values_have_their_kinds():
    spec = parse_spec(r"C:\a.py::B:a=TRUE,b=010:c=1e-3,d=none,e=C:\data,f='x,y',g=(1,2),h=__import__('os')")
    assert spec.name == r"C:\a.py::B"
    assert list(spec.options.values()) == [
        True,
        10,
        0.001,
        None,
        r"C:\data",
        "x,y",
        (1, 2),
        "__import__('os')",
    ]


def test_a_label_is_the_name_with_its_options_unless_one_is_given():
    label, algorithm = make_algorithm("ifdo:invariant=True")
    assert (label, algorithm.invariant) == ("IFDO:invariant=true", True)
    assert make_algorithm("l-shade:label=Yardstick")[0] == "Yardstick"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("FDO:invariant", "Cannot read 'invariant'"),
        ("FDO:a=1,a=2", "twice"),
        ("a=1", "does not start with a name"),
        ("FDO:a=[1", "not closed"),
        pytest.param("FDO:a=" + "1" * MAX_LENGTH, "at most 100,000 characters", id="long"),
    ],
)
def test_bad_text_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_spec(text)


@pytest.mark.parametrize(
    "content",
    [
        SOURCE.encode(),
        codecs.BOM_UTF8 + SOURCE.replace("\n", "\r\n").encode(),
        SOURCE.replace("\n", "\r\n").encode("utf-16"),
        ("# coding: cp1252\n" + SOURCE).encode("cp1252"),
    ],
    ids=["plain", "Notepad", "PowerShell", "declared"],
)
def test_a_users_file_reads_however_it_was_saved(content, empty_folder):
    (empty_folder / "my beam.PY").write_bytes(content)
    label, problem = make_problem(f"{empty_folder}/my beam.PY::Beam:load=5")
    assert (label, problem.evaluate(np.array([3.0]))[0]) == ("my beam.PY::Beam:load=5", 15)
    assert make_problem("my beam.PY::ready")[1].load == 7


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("none.py::Beam", FileNotFoundError, "no file none.py"),
        ("beam.py", ValueError, "beam.py::Name"),
        ("beam.py::beem", ValueError, "Did you mean 'Beam'"),
        ("beam.py::number", TypeError, "must give a pymoo Problem"),
        ("beam.py::ready:load=1", TypeError, "takes no options"),
        ("beam.py::Beam:lode=1", ValueError, "lode"),
        ("broken.py::Beam", ValueError, r"ZeroDivisionError.*\(broken.py, line 2\)"),
    ],
)
def test_a_mistake_about_a_file_names_its_cause(text, error, cause, empty_folder):
    (empty_folder / "beam.py").write_bytes(SOURCE.encode())
    (empty_folder / "broken.py").write_text("\n1 / 0\n")
    with pytest.raises(error, match=cause):
        make_problem(text)
