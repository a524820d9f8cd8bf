"""Local files: finding, decoding, unpacking, checksumming, and writing whole or not at all."""

import codecs
import hashlib
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from gridign.base.limits import Limits
from gridign.errors import InputError

_folder: ContextVar[Path] = ContextVar("folder", default=Path())
_SIDECARS = {".shp": (".dbf", ".shx", ".prj", ".cpg"), ".asc": (".prj",), ".tif": (".tfw", ".tif.aux.xml")}


@contextmanager
def relative_to(folder: Path) -> Iterator[None]:
    """Take the file names that are checked inside as relative to a folder."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def local_file(given: Any) -> Path:
    """A file that exists on this machine. URLs and GDAL's virtual paths are refused."""
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"should be a file name, not {given!r:.80}")
    name = os.fspath(given)
    if re.match(r"\s*([A-Za-z][\w+.-]+:|[/\\]vsi)", name) or "://" in name:
        raise InputError(f"'{name}' is not a local file: download it, and give its path")
    for spelling in (name, name.replace("\\", "/")):
        path = _folder.get() / spelling
        if os.path.isfile(path):
            return path
    raise InputError(f"{_folder.get() / name}: {'is a folder, not a file' if os.path.isdir(path) else 'no such file'}")


LocalFile = Annotated[Path, BeforeValidator(local_file)]


def read_bytes(path: Path, size: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def decode(data: bytes) -> str:
    """Text as editors and spreadsheets save it: UTF-8, UTF-16 or UTF-32, else Windows-1252; any line ends."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif data[:2].count(0) == 1:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff")).rstrip("\x1a")
    raise InputError("is not a text file in UTF-8, UTF-16 or Windows-1252")


def stamp(path: Path) -> tuple[str, int, int, int]:
    """Changes whenever the file does: a key for caches within one process."""
    status = path.stat()
    return str(path.absolute()), status.st_mtime_ns, status.st_ctime_ns, status.st_size


def checksum(path: Path) -> str:
    """SHA-256."""
    return _checksum(stamp(path))


@lru_cache(maxsize=4096)
def _checksum(key: tuple[str, int, int, int]) -> str:
    with open(key[0], "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def sidecar(path: Path, suffix: str) -> Path | None:
    return next((file for file in map(path.with_suffix, (suffix, suffix.upper())) if file.is_file()), None)


def with_sidecars(path: Path) -> list[Path]:
    """A file and the others that are read with it."""
    return [path, *filter(None, (sidecar(path, suffix) for suffix in _SIDECARS.get(path.suffix.lower(), ())))]


@contextmanager
def unpacked(path: Path, limits: Limits) -> Iterator[list[Path]]:
    """The files of a zip archive, in a folder that lasts as long as the block."""
    with tempfile.TemporaryDirectory(prefix="gridign-") as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
                size = sum(max(member.file_size, 4096) for member in members) / 1e6
                limits.check("max_unpacked_mb", size, "the unpacked size in MB", "cut the map down to the site")
                files = [Path(archive.extract(member, folder)) for member in members]
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, NotImplementedError) as error:
            raise InputError(f"is not a zip archive that can be read: {error}") from None
        yield files


def check_writable(folder: Path) -> None:
    """Whether a folder can be made and written, without making it."""
    try:
        tempfile.TemporaryFile(dir=next(path for path in (folder, *folder.absolute().parents) if path.exists())).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot write results there: {error.strerror}") from None


def output_folder(folder: Path) -> Path:
    check_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """A place to write, which takes the name `path` only if the block finishes."""
    with staged(output_folder(path.parent)) as folder:
        yield folder / path.name


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only if the block finishes."""
    scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
    try:
        yield scratch
        for file in scratch.iterdir():
            file.replace(folder / file.name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
