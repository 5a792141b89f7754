"""Several files of a folder replaced as one, by one writer at a time. The system frees a killed writer's lock.

Each file is replaced in one step, so it is whole at every instant. Meanwhile a journal in the folder says how to bring
the old ones back, and the swap counts only once the journal has gone.
"""

import errno
import json
import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from flumeloads.pipeline.common.files import link_or_copy
from flumeloads.pipeline.output.manifest import Checksums, lies_in
from flumeloads.theory.errors import InputError

_WAIT_S = 2.0
"""Long enough for a run that is just ending."""
_NO_LOCKS = (errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP)
JOURNAL = ".flumeloads-journal.json"
_UNDO = ".flumeloads-undo-"


class FolderInUseError(InputError):
    pass


def working_place(folder: Path) -> Path:
    """Beside the folder where possible, so that a killed run leaves nothing in it; always on the same disk."""
    beside = os.access(folder.parent, os.W_OK) and not os.path.ismount(folder)
    return folder.parent if beside or not folder.exists() else folder


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or raise `FolderInUseError` if another run does."""
    from filelock import FileLock, Timeout  # Slow to load, and a reader seldom needs it.

    real = folder.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    path = working_place(real) / f".{real.name}.flumeloads.lock"
    lock = FileLock(path)
    try:
        lock.acquire(timeout=_WAIT_S)
    except Timeout:
        raise FolderInUseError(
            f"{folder} is in use: another run is writing to it. Wait until that has ended, or give -o another folder."
        ) from None
    except OSError as error:
        # Some network disks have no locks, and a run on them is better than none.
        if error.errno not in _NO_LOCKS:
            raise
    try:
        yield
    finally:
        # Removed while it is held, so that nobody locks a file that is about to go. On Windows, filelock removes it.
        with suppress(OSError):
            path.unlink()
        lock.release()


def swap(folder: Path, new: Path, arriving: Mapping[str, str], leaving: Collection[str]) -> None:
    """Under the lock, move the files of `new` in, given by name and SHA-256, and remove those `leaving`."""
    undo = folder / f"{_UNDO}{uuid4().hex[:8]}"
    old = [name for name in sorted({*arriving, *leaving}) if (folder / name).is_file()]
    try:
        undo.mkdir()
        for name in old:
            link_or_copy(folder / name, undo / name)
        (undo / JOURNAL).write_text(json.dumps({"undo": undo.name, "old": old, "new": arriving}), encoding="utf-8")
        (undo / JOURNAL).replace(folder / JOURNAL)
        for name in arriving:
            _move(new / name, folder / name)
        for name in sorted(set(old) - set(arriving)):
            _remove(folder, name)
        (folder / JOURNAL).unlink()
    finally:
        # What cannot be undone now stays in the journal, for the next reader or run.
        with suppress(OSError):
            roll_back(folder)


def roll_back(folder: Path) -> None:
    """Under the lock, undo a swap that did not end. It may itself be cut off, and is then simply done again."""
    if (folder / JOURNAL).exists():
        undo, old, new = _read_journal(folder)
        for name in sorted({*old, *new}):
            path = folder / name
            # A file that is not the swap's own is still the old one, or has been edited since.
            if not lies_in(folder, name) or (path.is_file() and Checksums().of(path) != new.get(name)):
                continue
            if name not in old:
                _remove(folder, name)
            elif (undo / name).is_file():
                _move(undo / name, path)
        (folder / JOURNAL).unlink()
    for undo in list(folder.glob(f"{_UNDO}*")):
        shutil.rmtree(undo, ignore_errors=True)


def settle(folder: Path) -> None:
    """Before a folder is read: wait for a swap that is under way, or undo one whose run was killed."""
    if not (folder / JOURNAL).exists():
        return
    try:
        with locked(folder):
            roll_back(folder)
    except FolderInUseError:
        if (folder / JOURNAL).exists():
            raise InputError(f"{folder}: a run is replacing these results. Try again when it has ended.") from None
    except OSError as error:
        raise InputError(
            f"{folder}: a run was stopped while it replaced these results, and the earlier ones cannot be put back "
            f"({error.strerror or error}). Copy the whole folder to where you may write, and open the copy."
        ) from None


def _read_journal(folder: Path) -> tuple[Path, list[str], dict[str, str]]:
    try:
        journal = json.loads((folder / JOURNAL).read_bytes())
        if not lies_in(folder, journal["undo"]):
            raise ValueError("it points out of its folder")
        return folder / journal["undo"], list(journal["old"]), dict(journal["new"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{folder / JOURNAL} is damaged ({error}), so the folder may hold a mixture of two runs. "
            "Delete that file, and run the case again with --force."
        ) from None


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # Systems differ in what it means to move a link over another to the same file.
    if not (target.is_file() and source.samefile(target)):
        source.replace(target)


def _remove(folder: Path, name: str) -> None:
    if (folder / name).is_file():
        (folder / name).unlink()
    for parent in Path(name).parents[:-1]:
        with suppress(OSError):
            (folder / parent).rmdir()
