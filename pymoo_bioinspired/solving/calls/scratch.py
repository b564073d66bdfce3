"""A folder for each call of a program, which looks like the folder that the user works in.

Small files are copied, so that a call that overwrites one harms no other. The rest are linked, which keeps
the cost of a call bounded. A folder that is not kept is put back in order for a later call.
"""

import os
import shutil
import stat
import tempfile
import warnings
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

SUFFIX = ".calls"
MAX_COPIED_FILE, MAX_COPIED_BYTES, MAX_COPIES = 2**20, 16 * 2**20, 200
MAX_ENTRIES = 10_000

_UNDER_WAY = "running-"
_FOLDER, _COPY, _LINK = "folder", "copy", "link"


class Scratch:
    """The folders of the calls under way, and those that are kept under their evaluation's number."""

    def __init__(self, home: Path, journal: Path | None, named: Iterable[Path], decks: list[Path]) -> None:
        """`named` are the paths in the command, and `decks` the templates' places, all within `home`."""
        self._home = home
        self.root = Path(f"{journal}{SUFFIX}" if journal else tempfile.mkdtemp(prefix="solve-"))
        own = {Path(f"{journal}{ending}") for ending in ("", "-journal", "-lock")} | {self.root}
        self._plan = _plan(home, own | {home / deck for deck in decks}, list(named), decks)
        self._linked = {path: _stamp(home / path) for path, kind in self._plan.items() if kind == _LINK}
        self._open: dict[int, tuple[Path, dict[Path, object]]] = {}
        self._spare: list[tuple[Path, dict[Path, object]]] = []
        self._best: set[int] = set()

    def tidy(self, failed: set[int], best: set[int]) -> None:
        """Remove what a killed run has left behind."""
        self._best = set(best)
        for folder in self.root.iterdir() if self.root.is_dir() else ():
            is_needless = folder.name.isdecimal() and int(folder.name) not in failed | best
            if is_needless or folder.name.startswith(_UNDER_WAY):
                shutil.rmtree(folder, ignore_errors=True)

    def open(self, number: int, files: Mapping[Path, bytes]) -> Path:
        try:
            folder, stamps = self._open[number] = self._restored() or self._empty()
            if not stamps:
                self._mirror(folder, stamps)
            for path, content in files.items():
                (folder / path).write_bytes(content)
                (folder / path).chmod(0o700)  # a template may be a script
        except OSError as error:
            raise OSError(
                error.errno, f"Cannot fill a scratch folder in {self.root}: {error.strerror}"
            ) from error
        return folder

    def keep(self, number: int, *, as_best: bool) -> None:
        """Keep the call's input decks and what it wrote, without the copies and links."""
        folder, stamps = self._open.pop(number)
        for path, stamp in reversed(stamps.items()):
            with suppress(OSError):
                if self._plan[path] == _FOLDER:
                    (folder / path).rmdir()
                elif _stamp(folder / path) == stamp:
                    (folder / path).unlink()
        shutil.rmtree(self.folder_of(number), ignore_errors=True)
        with suppress(OSError):  # the program may have removed its folder
            folder.rename(self.folder_of(number))
        if as_best:
            self._best.add(number)

    def drop_beaten(self, best: set[int]) -> None:
        for number in self._best - best:
            shutil.rmtree(self.folder_of(number), ignore_errors=True)
        self._best &= best

    def drop(self, number: int) -> None:
        self._spare.append(self._open.pop(number))

    def folder_of(self, number: int) -> Path:
        return self.root / str(number)

    def close(self) -> None:
        for folder, _ in (*self._open.values(), *self._spare):
            shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            self.root.rmdir()
        if changed := [
            str(path) for path, stamp in self._linked.items() if _stamp(self._home / path) != stamp
        ]:
            warnings.warn(
                f"{', '.join(changed[:3])} changed during the run. All calls share it, since it is too large "
                "to be copied for each. If the program writes there, move it away, or use one worker.",
                stacklevel=2,
            )

    def _empty(self) -> tuple[Path, dict[Path, object]]:
        self.root.mkdir(exist_ok=True)
        return Path(tempfile.mkdtemp(prefix=_UNDER_WAY, dir=self.root)), {}

    def _restored(self) -> tuple[Path, dict[Path, object]] | None:
        """A spare folder, without any trace of its last call."""
        if not self._spare:
            return None
        folder, stamps = self._spare.pop()
        try:
            if folder.is_symlink():
                raise NotADirectoryError
            self._mirror(folder, stamps)
            for inner in (Path(), *(path for path, kind in self._plan.items() if kind == _FOLDER)):
                for name in os.listdir(folder / inner):
                    if inner / name not in stamps:
                        _remove(folder / inner / name)
        except OSError:
            shutil.rmtree(folder, ignore_errors=True)
            return None
        return folder, stamps

    def _mirror(self, folder: Path, stamps: dict[Path, object]) -> None:
        """Place whatever is missing or changed. Parents come first, so no link is ever followed."""
        for path, kind in self._plan.items():
            if path in stamps and _stamp(f"{folder}{os.sep}{path}") == stamps[path]:
                continue
            stamps.pop(path, None)
            _remove(folder / path)
            with suppress(FileNotFoundError, PermissionError):  # gone since the start, or not ours to read
                _place(self._home / path, folder / path, kind)
                stamps[path] = _stamp(folder / path)


def _plan(home: Path, left_out: set[Path], named: list[Path], decks: list[Path]) -> dict[Path, str]:
    """What to do for each path, parents first. Those in the command come before the limits are reached."""
    wanted = {parent for path in (*named, *decks) for parent in path.parents} | set(named)
    needed = {parent for deck in decks for parent in deck.parents}
    plan: dict[Path, str] = {}
    copies, size, folders = 0, 0, deque([Path()])
    while folders:
        folder = folders.popleft()
        for path in _entries(home, folder):
            source = home / path
            if source in left_out or path.suffix == SUFFIX:
                continue
            has_room = path in wanted or (copies < MAX_COPIES and size < MAX_COPIED_BYTES)
            plan[path] = _LINK
            if os.path.isdir(source):
                is_plain = not source.is_symlink() and not path.name.startswith(".")
                if path in needed or (has_room and is_plain and len(_entries(home, path)) <= MAX_COPIES):
                    plan[path], copies = _FOLDER, copies + 1
                    folders.append(path)
            elif has_room and os.path.isfile(source) and source.stat().st_size <= MAX_COPIED_FILE:
                plan[path], copies, size = _COPY, copies + 1, size + source.stat().st_size
        if len(plan) > MAX_ENTRIES:
            raise ValueError(
                f"{home / folder} has too many files to mirror for each call: the limit is {MAX_ENTRIES:,}. "
                "Start from a smaller folder, and name inputs elsewhere by their absolute paths."
            )
        folders = deque(_worth_entering(plan, folders, wanted, copies >= MAX_COPIES))
    return plan


def _worth_entering(
    plan: dict[Path, str], folders: Iterable[Path], wanted: set[Path], full: bool
) -> list[Path]:
    """Once nothing more is copied, one link to a folder is cheaper than a link to each of its files."""
    entered = []
    for folder in folders:
        if full and folder not in wanted:
            plan[folder] = _LINK
        else:
            entered.append(folder)
    return entered


def _entries(home: Path, folder: Path) -> list[Path]:
    try:
        return [folder / name for name in sorted(os.listdir(home / folder))]
    except OSError:
        return []


def _place(source: Path, target: Path, kind: str) -> None:
    if kind == _FOLDER:
        target.mkdir()
    elif kind == _COPY:
        shutil.copy2(source, target)
    else:
        target.symlink_to(source, source.is_dir())


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _stamp(path: Path | str) -> object:
    """What changes when a file is written or replaced. A folder's contents do not count."""
    try:
        status = os.lstat(path)
    except OSError:
        return None
    written = None if stat.S_ISDIR(status.st_mode) else (status.st_mtime_ns, status.st_size)
    return status.st_ino, status.st_mode, written
