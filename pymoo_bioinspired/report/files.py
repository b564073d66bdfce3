"""Naming and writing a report's files."""

import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

_MAX_SLUG = 50


def replace_file(path: Path, content: str | bytes) -> None:
    """Write the file whole or not at all."""
    path = path.resolve()
    draft = path.with_name(f".report-{os.getpid()}.part")
    try:
        draft.write_bytes(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
        draft.replace(path)
    except OSError as error:
        raise OSError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        draft.unlink(missing_ok=True)


def slug(text: str) -> str:
    """The text as small letters, digits and hyphens, which are safe in a file's name and a LaTeX label."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub("[^a-z0-9]+", "-", plain.lower())[:_MAX_SLUG].strip("-") or "unnamed"


def distinct_slugs(texts: Iterable[str]) -> list[str]:
    """Each text's slug, with a number after it if an earlier text has the same."""
    taken: dict[str, None] = {}
    for text in texts:
        name, number = (first := slug(text)), 1
        while name in taken:
            number += 1
            name = f"{first}-{number}"
        taken[name] = None
    return list(taken)
