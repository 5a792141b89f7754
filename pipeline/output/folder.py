"""A result folder that is filled completely or left as it was, and in which only the product's own files change."""

import os
import shutil
import signal
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from flumeloads.pipeline.common.files import full_disk_reported, link_or_copy, working_folder
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.output.manifest import (
    MANIFEST,
    RECORD,
    Checksums,
    edited_files,
    files_under,
    is_bookkeeping,
    own_files,
    write_manifest,
)
from flumeloads.pipeline.output.swap import locked, roll_back, swap, working_place
from flumeloads.theory.errors import InputError

ASIDE = "earlier-results"
"""Where results without checksums go, as nobody can tell whether they were edited."""
_MOST_NAMED = 5

Notify = Callable[[str], None]


@contextmanager
def staged(
    folder: Path,
    *,
    expected: Collection[str] = (),
    inputs: Collection[Path] = (),
    force: bool = False,
    adding: bool = False,
    notify: Notify = lambda _: None,
) -> Iterator[tuple[Path, Path]]:
    """Give an empty folder for the results and one for scratch files; on success, move the results into `folder`.

    `expected` names files that will be written, so that a clash is found before the work. `inputs` are never touched.
    `force` replaces result files that were edited. With `adding`, earlier files that are not expected stay.
    """
    folder = folder.resolve()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder. Give -o another name.")
    untouched = {path.relative_to(folder).as_posix() for p in inputs if (path := p.resolve()).is_relative_to(folder)}
    with full_disk_reported(folder), locked(folder):
        roll_back(folder)
        staying = own_files(folder).keys() - set(expected) if adding else set()
        destination = _Destination(folder, untouched | staying, force)
        destination.check(set(expected))
        with _stage(folder) as stage:
            yield stage / "new", stage / "scratch"
            aside = destination.receive(stage / "new")
    if aside:
        notify(f"The folder's results were of an earlier release. They are kept in {folder / aside}.")


def refuse_edited(paths: Sequence[Path]) -> None:
    """Refuse to go on if there are any such files, and name them."""
    if paths:
        raise InputError(
            f"{first_few(paths, _MOST_NAMED)}: edited since flumeloads wrote "
            f"{'it' if len(paths) == 1 else 'them'}, and this run would lose the changes. Rename what you want to "
            "keep, give -o another folder, or give --force (in Python, force=True) to discard the changes."
        )


@contextmanager
def _stage(folder: Path) -> Iterator[Path]:
    """Under the lock, any other stage of this folder is that of a killed run."""
    place, prefix = working_place(folder), f".{folder.name}.flumeloads-"
    for abandoned in [path for path in place.iterdir() if path.name.startswith(prefix)]:
        shutil.rmtree(abandoned, ignore_errors=True)
    with working_folder(place, prefix) as stage:
        for name in ("new", "scratch"):
            (stage / name).mkdir()
        yield stage


@dataclass(frozen=True)
class _Destination:
    folder: Path
    inputs: set[str]
    force: bool
    checksums: Checksums = field(default_factory=Checksums)

    def check(self, names: set[str]) -> None:
        """A record that is its own result may stay; any other file that is not the product's is in the way."""
        replaceable = (own_files(self.folder).keys() - self.inputs) | (self.inputs & {RECORD})
        for name in sorted(names - replaceable):
            if os.path.lexists(path := self.folder / name):
                cause = "is an input of this run" if name in self.inputs else "was not written by flumeloads"
                raise InputError(f"{path} {cause}, and would be overwritten. Move it, or give -o another folder.")
        if not self.force:
            staying = {self.folder / name for name in self.inputs}
            refuse_edited([path for path in edited_files(self.folder, self.checksums) if path not in staying])

    def receive(self, new: Path) -> str | None:
        """Returns the name of the folder in which earlier results were set aside."""
        names, earlier = files_under(new), own_files(self.folder)
        written = {name: self.checksums.of(new / name) for name in names - self.inputs}
        self.check(names)
        write_manifest(new, {name: earlier[name] for name in earlier.keys() & self.inputs} | written)
        if not self.folder.exists():
            new.rename(self.folder)
            return None
        leaving = {name for name in earlier.keys() - self.inputs if (self.folder / name).is_file()}
        aside = self._set_aside([name for name in leaving if earlier[name] is None], new)
        arriving = sorted(files_under(new) - self.inputs - {MANIFEST})
        checksums = {name: written.get(name) or self.checksums.of(new / name) for name in (*arriving, MANIFEST)}
        with _uninterrupted():
            swap(self.folder, new, checksums, leaving)
        return aside

    def _set_aside(self, unchecked: list[str], new: Path) -> str | None:
        """They arrive with the results but are not listed, so from then on they are the user's."""
        if not (kept := [name for name in unchecked if name != RECORD and not is_bookkeeping(name)]):
            return None
        names = (ASIDE if number == 1 else f"{ASIDE}-{number}" for number in count(1))
        aside = next(name for name in names if not os.path.lexists(self.folder / name))
        for name in kept:
            link_or_copy(self.folder / name, new / aside / name)
        return aside


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to stop until the files have been moved."""
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, lambda received, _: held.append(received)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
