"""Tells an archive what a file is, whether it is sound, and what is technically true of it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from ._native import VERSION, Engine
from .results import Conformance, FailedRule, Finding, Report, Unreadable, read_conformance, read_report

__all__ = ["Conformance", "FailedRule", "Finding", "Fits", "Report", "Unreadable", "check", "examine", "examine_folder"]
__version__ = VERSION

StrPath = str | os.PathLike[str]


class Fits:
    """Settings, which mean what the command's options do. One can serve many threads: the GIL is released."""

    def __init__(
        self,
        *,
        checksums: Iterable[str] = ("md5",),
        validate: bool = True,
        deep: bool = False,
        timeout: float | None = None,
        schemas: Iterable[StrPath] = (),
        catalogs: Iterable[StrPath] = (),
    ) -> None:
        if any(isinstance(setting, str) for setting in (checksums, schemas, catalogs)):
            raise TypeError("checksums, schemas and catalogs are lists, not single strings")
        self._engine = Engine(list(checksums), validate, deep, timeout, list(schemas), list(catalogs))

    def examine(self, file: StrPath | bytes, name: str = "unnamed") -> Report:
        """Examines a path, or the content of a file that is called `name`.

        A damaged file gives a report that says so. One that cannot be read raises `OSError`.
        """
        if isinstance(file, bytes):
            return read_report(*self._engine.examine_bytes(name, file))
        return read_report(*self._engine.examine(file))

    def examine_folder(self, folder: StrPath, *, recursive: bool = True) -> Iterator[Report | Unreadable]:
        """Examines each file as it is asked for, in the order of the names. Links to folders are not followed."""
        waiting = [os.fspath(folder)]
        while waiting:
            current = waiting.pop()
            try:
                with os.scandir(current) as listing:
                    entries = sorted(listing, key=lambda entry: entry.name)
            except OSError as error:
                yield Unreadable(current, error)
                continue
            subfolders = []
            for entry in entries:
                if not os.path.isdir(entry.path):
                    yield self._examine_entry(entry.path)
                elif recursive and not entry.is_symlink():
                    subfolders.append(entry.path)
            waiting.extend(reversed(subfolders))

    def check(self, path: StrPath, configuration: str | None = None, policy: StrPath | None = None) -> Conformance:
        """Checks a file against a profile such as `pdfa-2b`. A file that no checker takes raises `ValueError`."""
        return read_conformance(self._engine.check(path, configuration, policy))

    def _examine_entry(self, path: str) -> Report | Unreadable:
        try:
            return self.examine(path)
        except (OSError, ValueError) as error:
            return Unreadable(path, error)


_DEFAULT = Fits()
examine = _DEFAULT.examine
examine_folder = _DEFAULT.examine_folder
check = _DEFAULT.check
