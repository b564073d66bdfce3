import os
from collections import namedtuple

import pytest
from hypothesis import settings

from pymoo_bioinspired.cli import main

Ended = namedtuple("Ended", "status out err")

os.environ["MPLBACKEND"] = "Agg"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(capfd, empty_folder):
    """Calls the command in an empty folder, and gives its status, output and messages."""

    def call(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Ended(ended.value.code or 0, *capfd.readouterr())

    return call
