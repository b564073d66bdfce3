"""Telling a default from the same value given by the user."""


class Default(str):
    """A word that the user did not choose.

    A stored study may go on under a former default in its place, which it must not do against a choice.
    """
