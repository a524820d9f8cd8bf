"""Local files: finding, reading, decoding, unpacking, and writing whole or not at all."""

import codecs
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BeforeValidator

from gridign.base.limits import Limits
from gridign.errors import InputError
from gridign.io.checksums import checksum_of_bytes
from gridign.io.formats import format_of
from gridign.io.guesses import note_guess
from gridign.io.in_memory import InMemory
from gridign.io.readings import Version, note, version_of
from gridign.io.scratch import failures_named, flush_to_disk, scratch_in

_folder: ContextVar[Path] = ContextVar("folder", default=Path())
# A scheme such as "https:" (one letter would be a Windows drive), or one of GDAL's virtual file systems.
_NOT_LOCAL = re.compile(r"\s*([A-Za-z][\w+.-]+:|[/\\]vsi)")
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_DISK_BLOCK_BYTES = 4096
_BYTES_PER_MB = 1e6


@contextmanager
def relative_to(folder: Path) -> Iterator[None]:
    """Take the file names that are checked inside as relative to a folder."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def local_file(given: object) -> Path:
    """A file that exists on this machine. URLs and GDAL's virtual paths are refused."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"should be a file name, not {given!r:.80}")
    name = os.fspath(given)
    if _NOT_LOCAL.match(name) or "://" in name:
        raise InputError(f"'{name}' is not a local file: download it, and give its path")
    as_written = _folder.get() / name
    with_forward_slashes = _folder.get() / name.replace("\\", "/")  # for a study that was written on Windows
    for path in (as_written, with_forward_slashes):
        if os.path.isfile(path) or (format_of(path).is_folder and os.path.isdir(path)):
            return path
    cause = "is a folder, not a file" if os.path.isdir(with_forward_slashes) else "no such file"
    raise InputError(f"{as_written}: {cause}")


if TYPE_CHECKING:

    class LocalFile:
        """A field that takes text or a path, and reads as a Path. A descriptor is how a type checker is told so."""

        def __get__(self, instance: object, owner: object = None) -> Path: ...

        # Any stands for text and other kinds of path. To name them would be to have a subclass's `file` read as text
        # too, since mypy gives an inherited field of a frozen dataclass the type that it is set with.
        def __set__(self, instance: object, value: Path | Any) -> None: ...

else:
    LocalFile = Annotated[Path, BeforeValidator(local_file)]


def read_bytes(path: Path | InMemory, size: int = -1) -> bytes:
    """A file's content, or only its first `size` bytes."""
    if isinstance(path, InMemory):
        return bytes(path.content if size < 0 else path.content[:size])
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def read_input(path: Path | InMemory) -> bytes:
    """A file's content, whose checksum is noted for the result."""
    data = read_bytes(path)
    if isinstance(path, Path):
        note(path, ((path.name, checksum_of_bytes(data)),))
    return data


def decode(data: bytes, file: Path | InMemory | None = None) -> str:
    """Text as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32, else Windows-1252; any line ends.

    `file` is as for `note_guess`.
    """
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" in text:  # Windows-1252 decodes almost anything, binary files too
            continue
        if encoding == "cp1252":
            note_guess(f"it is not UTF-8, so it was read as Windows-1252: {_first_word_not_in_ascii(text)}", file)
        text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
        return re.sub(r"\r*\n|\r", "\n", text)
    raise InputError("is not a text file in UTF-8, UTF-16 or Windows-1252")


def _first_word_not_in_ascii(text: str) -> str:
    """For the user to judge an encoding by."""
    position = next(index for index, letter in enumerate(text) if not letter.isascii())
    nearby = text[max(position - 20, 0) : position + 20]
    word = next(word for word in re.split(r"[ \t\r\n,;\"]", nearby) if not word.isascii())
    return f"check that '{word}' is spelt rightly"


def _likely_encodings(data: bytes) -> list[str]:
    # UTF-32 goes first, since one of its marks starts like one of UTF-16's.
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return ["utf-32"]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    # With no mark, UTF-16 shows in its first letter, one of whose two bytes is zero.
    if data[:2].count(0) == 1:
        return ["utf-16-be"] if data.startswith(b"\0") else ["utf-16-le"]
    return ["utf-8-sig", "cp1252"]


def stamp(path: Path | InMemory) -> Version:
    """A key for a cache of what was read from a file. To use such a cache is to read the file, so this is noted."""
    if isinstance(path, InMemory):
        return ((path.name, path.sha256),)
    version = version_of(path)
    note(path, version)
    return version


def identity(path: Path) -> tuple[int, int | str] | None:
    """What is the same for every link to a file and every spelling of its path. None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network disks number every file 0.
    return status.st_dev, status.st_ino or os.path.normcase(path.resolve())


@contextmanager
def unpacked(path: Path, limits: Limits) -> Iterator[list[Path]]:
    """The files of a zip archive, in a folder that lasts as long as the block."""
    with tempfile.TemporaryDirectory(prefix="gridign-") as folder:
        try:
            files = _extract(path, folder, limits)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, NotImplementedError) as error:
            raise InputError(f"is not a zip archive that can be read: {error}") from None
        yield files


def names_in_zip(path: Path) -> list[Path]:
    """The files that `unpacked` would give. There are none in a damaged archive, of which it will tell."""
    try:
        with zipfile.ZipFile(path) as archive:
            return [Path(member.filename) for member in _members(archive)]
    except (zipfile.BadZipFile, OSError, NotImplementedError, UnicodeError):
        return []


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    # macOS adds a namesake of each file, which holds only its own metadata.
    return [member for member in archive.infolist() if not member.is_dir() and "__MACOSX" not in member.filename]


def _extract(path: Path, folder: str, limits: Limits) -> list[Path]:
    with zipfile.ZipFile(path) as archive:
        members = _members(archive)
        size_mb = sum(max(member.file_size, _DISK_BLOCK_BYTES) for member in members) / _BYTES_PER_MB
        limits.check("max_unpacked_mb", size_mb, "the unpacked size in MB", "cut the map down to the site")
        return [Path(archive.extract(member, folder)) for member in members]


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """A place to write, which takes the name `path` only if the block finishes. A missing folder is made."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(f"{path.parent}: cannot write results there: {error.strerror}") from error
    with failures_named(path), scratch_in(path.parent) as scratch:
        file = scratch / path.name
        yield file
        flush_to_disk(file)
        file.replace(path)
