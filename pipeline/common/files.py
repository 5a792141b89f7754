"""Files that are written whole or not at all, and a full disk as one clear error, whichever library met it."""

import errno
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from flumeloads.theory.errors import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class FullDiskError(InputError, OSError):
    pass


@contextmanager
def full_disk_reported(folder: Path) -> Iterator[None]:
    """Turn any failure that a lack of space has caused into a `FullDiskError`."""
    try:
        yield
    except FullDiskError:
        raise
    except Exception as error:
        # A writer that has met a full disk may fail again, in other words, as it closes.
        cause: BaseException | None = error
        while cause and not (isinstance(cause, OSError) and cause.errno in _NO_ROOM):
            cause = cause.__context__
        if cause is None:
            raise
        raise FullDiskError(
            f"{folder}: there is no space left to write here. The disk is full, or a quota or a limit on the size of "
            "files is reached. Earlier results are kept. Free some space, or write to another disk."
        ) from error


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write all beside their places and then rename them, so that a failure leaves every earlier file as it was."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():
                # A pipe or a device is written to, not replaced.
                path.write_bytes(content)
                continue
            target = path.resolve()
            draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
            drafts[draft] = target
            with full_disk_reported(target.parent):
                target.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(content)
        for draft, path in drafts.items():
            draft.replace(path)
    except FullDiskError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Check its folder, rights and disk.") from None
    finally:
        for draft in filter(Path.exists, drafts):
            draft.unlink()


@contextmanager
def working_folder(place: Path, prefix: str) -> Iterator[Path]:
    """A new folder for files that are then moved out of it. It is removed afterwards.

    On Windows, a file from a folder of `tempfile` would stay readable by its owner alone.
    """
    (folder := place / f"{prefix}{os.urandom(4).hex()}").mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def link_or_copy(source: Path, target: Path) -> None:
    """A second name for the file, or a copy on a disk that has no links."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)
