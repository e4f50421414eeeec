"""The zip of Parquet tables that a project file is."""

import hashlib
import io
import shutil
import tempfile
import threading
import weakref
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from caesgui.prices.series import Points, SeriesInfo
from solver.errors import InputError

LARGEST_FILE = 8 << 30
LARGEST_MEMBER = 512 << 20
MOST_CELLS = 200_000_000  # in one table, which bounds what a small damaged file can unpack to

Columns = Mapping[str, Any]


class DamagedError(InputError):
    """A project's inputs cannot be read."""


def damaged(detail: str, place: str = "") -> DamagedError:
    return DamagedError(
        f"It is not a project file, or it is damaged ({detail}).",
        "Open a backup, or ask for another copy.",
        place=place,
    )


def to_parquet(columns: Columns) -> bytes:
    """A column called start_utc holds seconds since 1970, and is stored as a time."""
    arrays = {
        name: pa.array(values, pa.timestamp("s", "UTC") if name == "start_utc" else None)
        for name, values in columns.items()
    }
    encodings = {"start_utc": "DELTA_BINARY_PACKED"} if "start_utc" in arrays else None
    sink = io.BytesIO()
    pq.write_table(pa.table(arrays), sink, compression="zstd", use_dictionary=False, column_encoding=encodings)
    return sink.getvalue()


def from_parquet(data: bytes) -> dict[str, Any]:
    file = pq.ParquetFile(pa.BufferReader(data))
    if file.metadata.num_rows * file.metadata.num_columns > MOST_CELLS:
        raise ValueError("a table is too large")
    table = file.read(use_threads=False)
    columns = {name: table[name].to_numpy() for name in table.column_names}
    if "start_utc" in columns:
        columns["start_utc"] = columns["start_utc"].astype("datetime64[s]").astype(np.int64)
    return columns


def member_name(folder: str, data: bytes) -> str:
    """Members are named after their content, so that equal tables are stored once."""
    return f"{folder}/{hashlib.sha256(data).hexdigest()[:24]}.parquet"


class Archive:
    """Reads from a private copy, so that series can load when first needed whatever becomes of the user's file."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"It is larger than the limit of {LARGEST_FILE >> 30} GB.", "Split the project.")
        copy = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as this object)
        weakref.finalize(self, copy.close)
        with path.open("rb") as original:
            shutil.copyfileobj(original, copy, 1 << 22)
        self._lock = threading.Lock()
        try:
            self._zip = zipfile.ZipFile(copy)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise damaged("it is not a whole zip file") from None

    def __contains__(self, member: str) -> bool:
        return member in self._zip.NameToInfo

    def read(self, member: str) -> bytes:
        if member not in self:
            raise damaged(f"{member} is missing")
        if self._zip.getinfo(member).file_size > LARGEST_MEMBER:
            raise damaged(f"{member} is larger than the limit of {LARGEST_MEMBER >> 20} MB")
        try:
            with self._lock, self._zip.open(member) as stream:
                return stream.read(LARGEST_MEMBER + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError):
            raise damaged(f"{member} cannot be unpacked") from None

    def table(self, member: str) -> dict[str, Any]:
        data = self.read(member)
        try:
            return from_parquet(data)
        except (pa.ArrowException, ValueError, OSError, TypeError):
            raise damaged(f"{member} is not a table") from None


class _Parcel(Archive):
    def __init__(self, name: str, members: dict[str, bytes]) -> None:
        self.name, self._members = name, members

    def read(self, member: str) -> bytes:
        if member not in self._members:
            raise damaged(f"{member} cannot be unpacked")
        return self._members[member]


@dataclass(frozen=True)
class Stored:
    """Loads a series from an archive."""

    archive: Archive
    member: str
    info: SeriesInfo

    def __call__(self) -> Points:
        try:
            columns = self.archive.table(self.member)
            times, values = columns["start_utc"], columns["value"].astype(float)
            if times[0] != self.info.first or times[-1] != self.info.last or (np.diff(times) <= 0).any():
                raise ValueError
        except InputError as error:
            error.place = self.archive.name
            raise
        except (KeyError, IndexError, ValueError, TypeError):
            raise damaged(f"{self.member} is not the {self.info.title} series", self.archive.name) from None
        return times, values

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the packed table, not the archive."""
        try:
            members = {self.member: self.archive.read(self.member)}
        except InputError:
            members = {}
        return Stored, (_Parcel(self.archive.name, members), self.member, self.info)
