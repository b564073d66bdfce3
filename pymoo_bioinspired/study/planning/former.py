"""Labels that release 0.1.0 stored. Where a default has changed since, they go on as they began."""

import copy
import re
import warnings
from dataclasses import replace

from ...algorithms import BWO
from ...baselines import LSHADE
from .copies import with_attributes
from .identity import Identity, Stored
from .plan import Entry
from .points import value_type
from .records import Record

# An option, the value that its absence meant, and a parameter that only its algorithm has.
_UNSAID_OPTIONS = (("rules", "paper", "cannibalism_rate"), ("fit_budget", False, "archive_rate"))
_UNSAID_OF_PROBLEMS = {"n_obj": 1, "vtype": "float", "variables": None, "objectives": None, "units": None}
_ITEMS = re.compile(r"(\d+ items) \w+")


def completed_record(kind: str, record: Record) -> Record:
    """The record with what an earlier release left unsaid."""
    if kind == "problem":
        return record | {name: value for name, value in _UNSAID_OF_PROBLEMS.items() if name not in record}
    known = record["parameters"]
    unsaid = {name: value for name, value, sign in _UNSAID_OPTIONS if sign in known and name not in known}
    return record | {"parameters": known | unsaid}


def completed_identity(kind: str, identity: Identity) -> Identity:
    """The identity in today's form. One of release 0.1.0 is marked as `former`, and stays so."""
    if "release" not in identity:
        return identity
    # Its digests of lists and of code were made in ways that are not kept.
    budget, settings = (
        {path: _ITEMS.sub(r"\1", text) for path, text in identity[group].items()}
        for group in ("budget", "settings")
    )
    if kind == "problem":
        budget |= {"n_obj": "1", "the type of its variables": "float"}
    else:
        budget |= {"rules": "paper"}
        settings = {"fit_budget": "False"} | settings
    former = {"former": settings.get("vtype", "yes")}
    return {"budget": budget, "settings": settings, "code": {}, "options": identity["options"]} | former


def as_begun(entry: Entry, stored: Stored | None, file: str) -> Entry:
    """The entry under a former default, if its stored runs began under that and the user chose no other."""
    if stored is None or not stored.has_results or "former" not in stored.identity:
        return entry
    subject, before = entry.subject, stored.identity
    if entry.kind == "problem":
        if value_type(subject) not in ("int", "bool") or before["former"] in ("None", "float"):
            return entry
        way, subject = "with real values in spite of its vtype", with_attributes(subject, vtype=None)
    elif isinstance(subject, BWO) and not (subject.rules_given or subject.invariant):
        way, subject = "under rules='paper'", copy.deepcopy(subject)
        subject.rules = "paper"
    elif isinstance(subject, LSHADE) and subject.fit_budget and before["settings"]["fit_budget"] == "False":
        way, subject = "under fit_budget=False", copy.deepcopy(subject)
        subject.fit_budget = False
    else:
        return entry
    warnings.warn(
        f"The {entry.kind} {entry.label!r} goes on {way}, as its runs in {file} began. "
        "For today's default, give it another label.",
        stacklevel=4,
    )
    return replace(entry, subject=subject)
