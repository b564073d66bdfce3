"""Whether a label still stands for what it stood for when its runs were stored."""

import inspect
import json
from typing import Any, NamedTuple

from ..running.execution import versions
from .catalogue import in_file
from .fingerprint import fingerprint, plain_text
from .plan import Entry

Identity = dict[str, Any]

_GROUPS = ("budget", "settings", "internals", "code")


class Change(NamedTuple):
    """One difference, and the group of the identity in which it lies."""

    group: str
    text: str


def identity_of(entry: Entry) -> Identity:
    """The entry's fingerprint, with what is needed to compare it under another release."""
    subject, spec = entry.subject, entry.spec
    identity: Identity = dict(fingerprint(subject))
    if entry.termination is None:
        identity["budget"] = {"n_var": str(subject.n_var)}
        if callable(subject.name):
            identity["settings"]["name()"] = plain_text(subject.name()) or ""
    else:
        identity["budget"] = fingerprint(entry.termination, "termination")["settings"]
    by_name = spec is not None and not in_file(spec)
    options = {name: fingerprint(value)["settings"] for name, value in spec.options.items()} if spec else {}
    identity["options"] = options if by_name else None
    identity["chosen"] = _chosen_parameters(subject)
    identity["release"] = [json.loads(versions()).get(name) for name in ("pymoo-bioinspired", "pymoo")]
    return identity


def changes(stored: Identity, now: Identity) -> list[Change]:
    """The differences that could alter a result.

    Only paths that both sides have are compared, so that a later release may add attributes and parameters.
    """
    both_by_name = stored["options"] is not None and now["options"] is not None
    same_options = both_by_name and stored["options"] == now["options"]
    # Private attributes settle only what the name and options leave open, and only within one release.
    internals_count = stored["release"] == now["release"] and not same_options
    found = [
        Change(group, _difference(path, stored[group][path], text))
        for group in _GROUPS
        if group != "internals" or internals_count
        for path, text in now[group].items()
        if stored[group].get(path, text) != text
    ]
    for name in sorted({*now["chosen"]} - {*stored["chosen"]}):
        if not any(path.partition(".")[0] == name for path in stored["settings"]):
            found.append(Change("settings", f"{name} is new, and not at its default"))
    if both_by_name and not same_options and not internals_count and not found:
        found.append(Change("settings", "its options differ"))
    return found


def without_state(stored: Identity, before: Identity, after: Identity) -> Identity:
    """The identity without what the runs themselves changed, such as a global that counts calls."""
    kept = {
        group: {
            path: text
            for path, text in stored[group].items()
            if before[group].get(path) == after[group].get(path)
        }
        for group in _GROUPS
    }
    return stored | kept


def _chosen_parameters(subject: Any) -> list[str]:
    """The constructor's parameters that are held as attributes and differ from their defaults."""
    chosen = []
    for name, parameter in inspect.signature(type(subject).__init__).parameters.items():
        default = plain_text(parameter.default)
        if name in vars(subject) and default is not None and plain_text(vars(subject)[name]) != default:
            chosen.append(name)
    held = {path.partition(".")[0] for path in fingerprint(subject)["settings"]} if chosen else set()
    return [name for name in chosen if name in held]


def _difference(path: str, was: str, now: str) -> str:
    name = path.removeprefix("class.").partition(" (")[0]
    if " " in was or " " in now:  # a digest tells the reader nothing
        return f"{'the code of ' if now.startswith('code ') else ''}{name} differs"
    return f"{name} was {was} and is now {now}"
