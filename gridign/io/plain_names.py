"""pyogrio takes a path for a URL, so it cuts one at "!" or ";", and then reads another file or none."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gridign.errors import InputError
from gridign.io.sidecars import with_sidecars

_MISREAD = re.compile(r"[!;\t\r\n]")


@contextmanager
def under_a_plain_name(path: Path) -> Iterator[Path]:
    """The file itself if its path is safe, or else a copy with its sidecars that lasts as long as the block."""
    if not _MISREAD.search(str(path.absolute())):
        yield path
        return
    with tempfile.TemporaryDirectory(prefix="gridign-") as folder:
        if _MISREAD.search(folder):
            raise InputError("cannot be read, since its path and that of the temporary folder both hold ! or ;")

        def plain(file: Path) -> Path:
            return Path(folder, _MISREAD.sub("_", str(file.relative_to(path.parent))))

        for file in with_sidecars(path):
            plain(file).parent.mkdir(exist_ok=True)
            shutil.copyfile(file, plain(file))
        yield plain(path)
