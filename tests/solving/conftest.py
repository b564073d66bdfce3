import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(empty_folder):
    """Journals and scratch folders are made where the user works."""
