"""Braces in a command and in an input file."""

from pathlib import Path

import pytest

from pymoo_bioinspired.solving.calls.templates import Deck, Template

VALUES = {"width": 0.1 + 0.2, "teeth": 31, "alloy": "{teeth}", "on": True}


@pytest.mark.parametrize(
    ("text", "filled"),
    [
        ("w={width} {teeth}{on}", "w=0.30000000000000004 311"),
        ("{width:10.3E}|{teeth:4d}", " 3.000E-01|  31"),
        ("{alloy}", "{teeth}"),
        ('{"n": {teeth}} {print $1} ${width} {}', '{"n": 31} {print $1} ${width} {}'),
        ("{{teeth}*2}", "{31*2}"),
        ("{!width} {!widths}", "{width} {widths}"),
    ],
)
def test_only_braces_that_name_a_variable_are_filled(text, filled):
    assert Template(text, VALUES, "here").fill(VALUES) == filled


@pytest.mark.parametrize("braces", ["{widht}", "{Width}", "{ width }", "{width:.3x}", "{width!r}"])
def test_a_misspelt_variable_is_named_with_its_line(braces):
    with pytest.raises(ValueError, match=r"deck, line 2.*\{width\}"):
        Template(f"title\n{braces}", VALUES, "deck")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_filled_file_keeps_its_encoding_and_line_ends(encoding):
    Path("deck").write_bytes("* 20 °C\r\nn = {teeth}\r\n".encode(encoding))
    assert Deck(Path("deck"), VALUES).fill(VALUES) == "* 20 °C\r\nn = 31\r\n".encode(encoding)
