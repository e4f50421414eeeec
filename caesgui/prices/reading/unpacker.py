"""From files, folders and archives to the bytes of each table in them."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import numpy as np

from caesgui.files import explained
from caesgui.prices.reading.size_limits import MOST_PACKING, most_unpacked
from caesgui.prices.reading.text import Bytes
from solver.errors import InputError, located

LARGEST_FILE = 2 << 30  # also of one member, unpacked
LARGEST_UNPACKED = 16 << 30  # of all archives in one import
LARGEST_WORKBOOK = 1 << 30  # unpacked
DEEPEST_NESTING = 4
MOST_FILES = 200_000
SUFFIXES = (
    ".csv",
    ".txt",
    ".tsv",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".parquet",
    ".zip",
    ".gz",
    ".xml",
    ".htm",
    ".html",
)

_REVISED = r"(?i)marginalpdbc\w*\.\d+$"  # OMIE ends a file's name in its revision
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError, OverflowError)


@dataclass(frozen=True)
class Source:
    name: str
    data: Bytes
    chosen: bool  # named by the user, and not merely found in a folder or an archive


def _too_large(what: str, limit: int) -> InputError:
    return InputError(
        f"{what} is larger than the limit of {limit >> 30} GB.", "Download shorter spans or fewer locations."
    )


def _is_litter(name: str) -> bool:
    return any(
        part.startswith((".", "~$", "__MACOSX")) and part not in (".", "..") for part in PurePosixPath(name).parts
    )


@dataclass
class Unpacker:
    """`expected` and `done` count files, and grow as archives are opened."""

    expected: int = 0
    done: int = 0
    passed_over: list[str] = field(default_factory=list)
    _unpacked: int = 0
    _room: int = 0  # what the file in hand may still unpack to

    def list_files(self, path: Path) -> list[Path]:
        with explained(path, "read"):
            if not path.is_dir():
                path.stat()
                self.expected += 1
                return [path]
            found = []
            for each in path.rglob("*"):
                if each.is_file() and self._wanted(each.relative_to(path).as_posix()):
                    found.append(each)
                    self._expect(1)
        if not found:
            raise InputError(
                "The folder holds no price files.", "Choose one with CSV, Excel or zip files.", place=str(path)
            )
        return sorted(found)

    def _wanted(self, name: str) -> bool:
        if _is_litter(name):
            return False
        if not (wanted := name.lower().endswith(SUFFIXES) or bool(re.search(_REVISED, name))):
            self.passed_over.append(name)
        return wanted

    def _expect(self, count: int) -> None:
        self.expected += count
        if self.expected > MOST_FILES:
            raise InputError(f"There are more files than the limit of {MOST_FILES:,}.", "Import them in parts.")

    def read(self, path: Path, chosen: bool) -> Iterator[Source]:
        with explained(path, "read"), located(path.name):
            if not path.is_file():
                raise InputError("It is not a file.", "Name a file or a folder.")
            if path.stat().st_size > LARGEST_FILE:
                raise _too_large("The file", LARGEST_FILE)
            data = np.fromfile(path, np.uint8).data  # numpy's large pages fill several times quicker
        self._room = most_unpacked(len(data))
        yield from self._open(Source(path.name, data, chosen), 0)

    def _open(self, source: Source, depth: int) -> Iterator[Source]:
        with located(source.name):
            archive = self._archive(source.data)
            packed = archive is not None or source.data[:2] == b"\x1f\x8b"
            if packed and depth >= DEEPEST_NESTING:
                raise InputError(f"Archives are nested deeper than the limit of {DEEPEST_NESTING}.", "Unpack it first.")
            members = [] if archive is None else self._members(archive)
        if archive is not None:
            for member in members:
                name = f"{source.name}/{member.filename}"
                with located(name):
                    data = _unzip(archive, member)
                yield from self._open(Source(name, data, source.chosen and len(members) == 1), depth + 1)
        elif packed:
            with located(source.name):
                data = self._gunzip(source.data)
            self.expected += 1
            yield from self._open(Source(source.name.removesuffix(".gz"), data, source.chosen), depth + 1)
        else:
            yield source
        self.done += 1

    def _archive(self, data: Bytes) -> zipfile.ZipFile | None:
        """A workbook is a zip too, and is not opened here."""
        if data[:3] not in (b"PK\x03", b"PK\x05"):
            return None
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise _broken() from None
        if not {"[Content_Types].xml", "mimetype"} & archive.NameToInfo.keys():
            return archive
        if (size := sum(member.file_size for member in archive.infolist())) > LARGEST_WORKBOOK:
            raise _too_large("The unpacked workbook", LARGEST_WORKBOOK)
        self._take_room(size)
        return None

    def _members(self, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        members = [each for each in archive.infolist() if not each.is_dir() and self._wanted(each.filename)]
        if not members:
            raise InputError("The archive holds no price files.", "Check the download.")
        self._expect(len(members))
        if any(each.file_size > LARGEST_FILE for each in members):
            raise _too_large("A file in it, unpacked,", LARGEST_FILE)
        self._spend(sum(each.file_size for each in members))
        return sorted(members, key=lambda each: each.filename)

    def _spend(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > LARGEST_UNPACKED:
            raise _too_large("All that is to be unpacked", LARGEST_UNPACKED)
        self._take_room(size)

    def _take_room(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise InputError(
                f"It unpacks to more than {MOST_PACKING} times its size, so nearly all of it is empty or repeated.",
                "If it does hold prices, unpack it or save it as CSV, and import that.",
            )

    def _gunzip(self, packed: Bytes) -> bytes:
        out = io.BytesIO()
        try:
            with gzip.open(io.BytesIO(packed)) as stream:
                while out.tell() <= min(LARGEST_FILE, self._room) and out.write(stream.read(1 << 24)):
                    pass
        except _ZIP_ERRORS:
            raise _broken() from None
        if out.tell() > LARGEST_FILE:
            raise _too_large("The unpacked file", LARGEST_FILE)
        self._spend(out.tell())
        return out.getvalue()


def _broken() -> InputError:
    return InputError("The archive is damaged or incomplete.", "Download it again.")


def _unzip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise InputError("It is protected by a password.", "Unpack it first.")
    try:
        with archive.open(member) as stream:
            return stream.read(member.file_size + 1)  # never more than it declared
    except (*_ZIP_ERRORS, RuntimeError):
        raise _broken() from None
