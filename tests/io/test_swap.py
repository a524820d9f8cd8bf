"""A folder's files change all together or not at all, wherever a failure or a kill comes."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

import gridign as gi
from gridign.io.files import whole
from gridign.io.swap import swapping

OLD = {"a.csv": "old", "c.csv": "old", "stale.csv": "old"}
ADDED = ["a.csv", "b.csv", "c.csv"]

_KILLED_AFTER_SOME_MOVES = """
import os, sys
from pathlib import Path
from gridign.io.swap import swapping

moves_left = int(sys.argv[1])
replace = Path.replace

def replace_or_die(file, target):
    global moves_left
    if moves_left:
        replace(file, target)
    moves_left -= 1
    if moves_left <= 0:
        os._exit(9)

Path.replace = replace_or_die
with swapping(Path()) as swap:
    for name in sys.argv[2:]:
        (swap.new / name).write_text("new")
    swap.commit(sys.argv[2:], ["stale.csv"])
"""

_KILLED_WHILE_WRITING = """
import os
from pathlib import Path
from gridign.io.files import whole

with whole(Path("a.csv")) as file:
    file.write_text("ne")
    os._exit(9)
"""


@pytest.fixture(autouse=True)
def old_files(here):
    for name, text in OLD.items():
        Path(name).write_text(text)


def contents():
    return {name: Path(name).read_text() for name in os.listdir()}


def swap_all():
    with swapping(Path()) as swap:
        for name in ADDED:
            (swap.new / name).write_text("new")
        swap.commit(ADDED, ["stale.csv"])


def hold_open(name, monkeypatch):
    """As Excel does on Windows: the file can be read, but not replaced or removed."""

    def refusing(function):
        def call(*paths, **options):
            if Path(paths[-1]) == Path(name) and options.get("dir_fd") is None:
                raise PermissionError(errno.EACCES, "Permission denied")
            return function(*paths, **options)

        return call

    monkeypatch.setattr(os, "replace", refusing(os.replace))
    monkeypatch.setattr(os, "unlink", refusing(os.unlink))


def test_a_swap_leaves_only_the_new_files():
    swap_all()
    assert contents() == dict.fromkeys(ADDED, "new")


@pytest.mark.parametrize("name", OLD)
def test_a_file_that_is_held_open_is_named_and_nothing_changes(name, monkeypatch):
    hold_open(name, monkeypatch)
    with pytest.raises(PermissionError, match=f"^{name}: cannot be written .* close it"):
        swap_all()
    assert contents() == OLD


def test_nothing_changes_on_a_disk_without_hard_links_either(monkeypatch):
    def no_links(*_, **__):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", no_links)
    hold_open("c.csv", monkeypatch)
    with pytest.raises(PermissionError):
        swap_all()
    assert contents() == OLD


@pytest.mark.parametrize("moves", range(len(ADDED) + 1))
def test_the_next_command_puts_back_what_a_killed_one_had_replaced(moves):
    assert subprocess.run([sys.executable, "-c", _KILLED_AFTER_SOME_MOVES, str(moves), *ADDED]).returncode == 9
    with swapping(Path()):
        pass
    assert contents() == OLD


def test_a_file_edited_since_the_kill_is_not_put_back():
    subprocess.run([sys.executable, "-c", _KILLED_AFTER_SOME_MOVES, "1", *ADDED])
    Path("a.csv").write_text("the user's")
    with swapping(Path()):
        pass
    assert contents()["a.csv"] == "the user's"


def test_a_folder_cannot_be_taken_twice_by_any_spelling(here):
    with swapping(Path()), pytest.raises(gi.InputError, match="another gridign is using it"), swapping(here):
        pass


def test_the_next_write_clears_what_a_killed_one_left():
    assert subprocess.run([sys.executable, "-c", _KILLED_WHILE_WRITING]).returncode == 9
    with whole(Path("b.csv")) as file:
        file.write_text("new")
    assert contents() == OLD | {"b.csv": "new"}


def test_a_write_does_not_clear_one_that_is_under_way():
    with whole(Path("a.csv")) as first:
        first.write_text("new")
        with whole(Path("b.csv")) as second:
            second.write_text("new")
    assert contents() == OLD | {"a.csv": "new", "b.csv": "new"}


def test_new_files_wait_in_a_folder_with_ordinary_rights(tmp_path):
    """On Windows a file takes its rights from the folder in which it is made, and keeps them when it is moved."""
    (tmp_path / "ordinary").mkdir()
    with swapping(tmp_path) as swap:
        assert {swap.new.stat().st_mode, swap.new.parent.stat().st_mode} == {(tmp_path / "ordinary").stat().st_mode}
