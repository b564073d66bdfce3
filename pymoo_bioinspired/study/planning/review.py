"""Deciding whether a study may go on under a label that the file already holds."""

from dataclasses import dataclass, field

from .identity import Change, Identity, Stored, changes, identity_of
from .plan import Entry

_MAX_CHANGES_SHOWN = 3


@dataclass
class Review:
    """One call's decisions.

    Attributes:
        file: The study's name in messages.
        accept_changes: Whether the user vouches for whatever has changed.
        answers: For each problem whose objective was asked and gave other values, what differed.
    """

    file: str
    accept_changes: bool
    answers: dict[str, str] = field(default_factory=dict)
    _identities: dict[tuple[str, str], Identity] = field(default_factory=dict)

    def identity(self, entry: Entry) -> Identity:
        """The entry's identity when it was first asked for, before any evaluation could touch it."""
        if (key := (entry.kind, entry.label)) not in self._identities:
            self._identities[key] = identity_of(entry)
        return self._identities[key]

    def check_seed(self, stored: int | None, seed: int) -> None:
        if stored not in (None, seed):
            raise ValueError(
                f"{self.file} holds a study with seed {stored}, not {seed}. Use that seed or another file."
            )

    def accepted_change(self, entry: Entry, stored: Stored | None) -> str | None:
        """What has changed under a label with results, if anything has. A change that may not pass raises."""
        now = self.identity(entry)
        if stored is None or not stored.has_results:
            return None
        found = changes(entry, now, stored)
        if entry.kind == "problem" and entry.label in self.answers:
            found.append(Change("values", self.answers[entry.label]))
        if not found:
            return None
        shown = [change.text for change in found if change.group == found[0].group]
        text = "; ".join(shown[:_MAX_CHANGES_SHOWN])
        message = f"{self.headline(entry, text)} Use another label or another file."
        if found[0].group == "budget":
            raise ValueError(message)
        is_repair = found[0].group == "code" and stored.has_failures
        if self.accept_changes or is_repair:
            return text
        message += " If the change cannot alter a result, pass accept_changes=True (--accept-changes)."
        if found[0].group == "values":
            message += " If its values never repeat, pass recheck=False (--no-recheck)."
        raise ValueError(message)

    def headline(self, entry: Entry, text: str) -> str:
        return f"The {entry.kind} {entry.label!r} has changed since its runs in {self.file}: {text}."
