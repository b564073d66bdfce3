import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.problems import Evacuation
from pymoo_bioinspired.problems.applications.evacuation.crowd_file import reader

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CLEAN = "x,y,speed\n1.5,2.25,1.2\n19.125,12,0.85\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
PEOPLE = ([[1.5, 2.25], [19.125, 12]], [1.2, 0.85])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("crowd") / "crowd.csv"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        problem = Evacuation(crowd=str(path))
        return problem.positions.tolist(), problem.speeds.tolist()

    return read


@given(
    text=st.sampled_from(
        [CLEAN, EUROPEAN, *(CLEAN.replace(",", other) for other in ("\t", "|", "   ", " , "))]
    ),
    title=st.sampled_from(
        ["", "Hall B, Zoë's count; 2 people\n\n", "sep=;\n", 'x y and speed, "draft\n', ";;\n"]
    ),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n", "\r\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
)
def test_any_way_of_saving_reads_like_the_clean_file(read, text, title, case, newline, encoding):
    assert read(case(title + text).replace("\n", newline), encoding) == PEOPLE


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffCrowd;;\r\n;;\r\n" + EUROPEAN.upper().replace("\n", "\r\n;;\r\n"),
        'x,y,speed\n"1,5","2,25" ,"1,2"\n"19,125",12,"0,85"',
        'Speed [m/s],note,Y (m),x_m\n1.2,"a, b\nc",2.25,1.5\n.85,,1.2e1,+19.125,,\n',
        "# x y speed\n1.5 2.25 1.2\n# the last one\n19.125 12 0.85\n",
        "name x y speed\nAnn 1.5 2.25 1.2\nBo 19.125 12 0.85\n",
        "id,x,y,speed\n#1,1.5,2.25,1.2\nid,x,y,speed\n#2,19.125,12,0.85\nMean,10.3,7.1,1\n",
        "x,y,speed\n(m),(m),(m/s)\n1.5 m,2.25m,1.2 m/s\n19.125,12,0.85\n",
        "```csv\nx,y,speed\n-,-,-\n１．５,2.25,1.2\n19.125,12,0.85\n```\n",
        "| x | y | speed |\n|---|:--|---|\n| 1.5 | 2.25 | 1.2 |\n| 19.125 | 12 | 0.85 |\n",
        "x,y,speed,age\n1.5,2.25,1.2,80\n19.125,12,0.85\n",
    ],
)
def test_other_layouts_read_like_the_clean_file(read, text):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(not used|skipped as a summary)")
        assert read(text) == PEOPLE


def test_speeds_follow_from_age_sex_and_impairment_where_none_is_given(read):
    text = (
        "x,y,speed,age,Gender,impaired\n1,1,,20,F,no\n1,1,,70,Male,\n1,1,,40,,\n1,1,,20,f,YES\n1,1,2,20,m,1\n"
    )
    assert read(text)[1] == pytest.approx([1.24, 1.12, (0.95 + 1.295) / 2, 0.54, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Title\n\n" + CLEAN + "\n21,3,1\n",
            r"crowd.csv: row 7: the person at \(21, 3\) is outside the room",
        ),
        (CLEAN + "1,−0.5,1\n", r"row 4: the person at \(1, -0.5\) is outside"),
        (CLEAN + "1,1,0\n", "row 4: speed must be from 0.1 to 10 m/s, not 0"),
        (CLEAN + "1,1,1e999\n", "row 4: speed must be from"),
        ("x,y,age\n1,1,1985\n", "row 2: age must be from 0 to 120"),
        ("x,speed\n1,1\n", "the column 'y' is missing"),
        ("Hall\nx;y;name\n1;1;Ann\n", "the column 'speed' or 'age' is missing.*reads: x, y, name"),
        ("1,2,1\n3,4,1\n", "the column 'x' is missing"),
        ("x,y,X,speed\n1,1,2,1\n", "the column 'x' appears twice"),
        ("x,y,speed (km/h)\n1,1,4\n", r"the column 'speed \(km/h\)' must be in m/s"),
        (CLEAN + "1,5,2,5,1\n", "row 4 has more cells.*decimal commas"),
        (CLEAN + "1,,1\n", "row 4 has no y"),
        (CLEAN + "1,1\n", "row 4 has no speed or age"),
        (CLEAN + "1,nan,1\n", "row 4: y must be a number, not 'nan'"),
        (CLEAN + "#DIV/0!,1,1\n", "row 4: x must be a number"),
        ('x,y,speed,note\n1,1,1,"open\n2,2,1,shut\n', "row 2 is not valid CSV"),
        ("x,y,age,sex\n1,1,30,2\n", "row 2: sex must be one of"),
        ("x,y,age,Speed km/h\n1,1,30,4\n", "the column 'Speed km/h' must be in m/s"),
        ("x_cm,y_cm,age\n1,1,30\n", "the column 'x_cm' must be in m"),
        ("x (in),y,age\n1,1,30\n", r"the column 'x \(in\)' must be in m"),
        ("x,y,Age in months\n1,1,30\n", "the column 'Age in months' must be in years"),
        ("x,y,gait speed,velocity\n1,1,1,1\n", "appears twice, as 'gait speed' and 'velocity'"),
        (CLEAN + "1,1,4 km/h\n", "row 4: speed must be a number, not '4 km/h'. Its unit is m/s"),
        (CLEAN + "1,1,1-2 m/s\n", "row 4: speed must be a number"),
        (CLEAN + "1,1,N/A\n", "row 4 has no speed or age"),
        ("x,y,age,impaired\n1,1,30,-1\n", "row 2: impaired must be one of"),
        ("x,y,age,impaired\n1,1,30,yes?\n", "row 2: impaired must be one of"),
        ("x,y,age,Impaired (0 = yes)\n1,1,30,1\n", "must have 1 for yes and 0 for no"),
        ("x,y,speed\n", "no people"),
        (" \n", "is empty"),
        ("PK\3\4\0\0workbook", "not a text file"),
    ],
)
def test_errors_name_the_row_or_the_column(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    "header",
    [
        "X position (m),Y position (m),Walking speed (m/s),Age (years),Gender (M/F),Impaired?",
        'Agent X,Agent Y,"Avg. walking speed (m/s, if known)",Occupant age,Sex (optional),Impaired (1 = yes)',
        "pos_x,pos_y,speed_m_s,age_yrs,SEX,is_impaired",
        "StartX,StartY,Speed m/s,Age in years,Sex:,Mobility impaired",
        "x-coordinate,y-coordinate,Velocity [m s⁻¹],Age [y],Sex M/F,Disability (yes/no)",
        '"x\n(metres)",y / m,"Desired speed, metres per second",Age*,gender,Reduced mobility',
    ],
)
def test_everyday_headings_are_understood(read, header):
    text = header + "\n1,2,0.5,40,f,no\n3,4,,20,m,no\n5,9,,20,f,yes\n"
    assert read(text) == ([[1, 2], [3, 4], [5, 9]], pytest.approx([0.5, 1.48, 0.54]))


@pytest.mark.parametrize(
    ("heading", "named"),
    [
        *(
            (heading, repr(heading))
            for heading in ("Wind speed", "Not impaired", "Age group", "Door x", "Tempo")
        ),
        ("Walking speed", "'Walking speed'"),
        ("speed (km/h)", "'speed (km/h)'"),
        ("", "column 4, which has no heading"),
    ],
)
def test_a_column_that_is_not_used_is_named(read, heading, named):
    with pytest.warns(UserWarning, match=f"crowd.csv: not used: {re.escape(named)}") as caught:
        assert read(f"x,y,speed,{heading},\n1,2,0.5,1,\n") == ([[1, 2]], [0.5])
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("column", "cells", "speed"),
    [
        ("speed", ["N/A", "n.a.", "#N/A", "NaN", "NULL", "-", "—", "?", "unknown", "not measured"], 1.1225),
        ("sex", ["Other", "non-binary", "Prefer not to say", "X", "n/a"], 1.1225),
        ("sex", ["F", "Woman", "f."], 0.95),
        ("impaired", ["WAHR", "VRAI", "ИСТИНА", "Sí", "1.0", "x", "✓"], 0.6725),
        ("impaired", ["FALSCH", "FAŁSZ", "0.0", "None", "Not impaired"], 1.1225),
    ],
)
def test_everyday_cells_are_read(read, column, cells, speed):
    rows = "".join(f"1,1,40,{cell}\n" for cell in cells)
    assert read(f"x,y,age,{column}\n{rows}")[1] == pytest.approx([speed] * len(cells))


NAMED = "Name,x,y,speed\nAda,1,2,1.0\nBo,3,4,1.5\n"


@pytest.mark.parametrize(
    "rows",
    [
        *(
            f"{label},4,6,2.5"
            for label in ("Grand Total", "SUBTOTAL:", "Hall B Total", "Total (n=2)", "Summe", "Итого")
        ),
        ",Average,3,1.25",
        "Median,2,3,1.25\nMin,1,2,1\nMax,3,4,1.5",
    ],
)
def test_a_summary_is_skipped_and_named(read, rows):
    with pytest.warns(UserWarning) as caught:
        assert read(NAMED + rows)[1] == [1.0, 1.5]
    assert "skipped as a summary, not a person: row 4" in str(caught[-1].message)


@pytest.mark.parametrize("name", ["Max", "Min", "Li Sum", "Totaro", "Allan"])
def test_a_name_is_not_taken_for_a_summary(read, name):
    with pytest.warns(UserWarning, match="not used: 'Name'"):
        assert read(f"{NAMED}{name},2,1,1.2")[1] == [1.0, 1.5, 1.2]


@pytest.mark.parametrize("row", ["4,6,2.5", "2,3,1.25"])
def test_a_total_without_a_label_is_pointed_out(read, row):
    with pytest.warns(UserWarning, match="row 4 counts as a person, but holds the sums or the means"):
        assert len(read(f"x,y,speed\n1,2,1.0\n3,4,1.5\n{row}")[1]) == 3


def test_too_many_people_are_refused(read, monkeypatch):
    monkeypatch.setattr(reader, "MAX_PEOPLE", 1000)
    with pytest.raises(ValueError, match="limit of 1,000 people"):
        read("x,y,speed\n" + "1,1,1\n" * 1001)


def test_a_wrong_path_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        Evacuation(crowd=tmp_path / "absent.csv")
    with pytest.raises(IsADirectoryError, match="is a folder"):
        Evacuation(crowd=tmp_path)
    with pytest.raises(TypeError, match="crowd must be a path"):
        Evacuation(crowd=[(1, 2)])
