"""What is loaded, and when."""

import subprocess
import sys

import pytest
from helpers import study_file

import gridign as gi

_CALL_AND_LIST_MODULES = """
import sys
import gridign.cli
try:
    gridign.cli.main(sys.argv[1:])
finally:
    print(*sys.modules)
"""


def call_afresh(*arguments):
    """What a command prints in a process of its own, and the modules that it loads."""
    command = [sys.executable, "-c", _CALL_AND_LIST_MODULES, *arguments]
    *printed, modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return "\n".join(printed), set(modules.split())


def test_help_loads_nothing_heavy():
    printed, modules = call_afresh("--help")
    assert "screen" in printed
    assert not modules & {"numba", "matplotlib", "xarray", "numpy"}


def test_a_run_that_only_prints_loads_no_library_that_it_does_not_use(here):
    printed, modules = call_afresh("run", study_file())
    assert "Event tree" in printed
    assert not modules & {"matplotlib", "dask", "CoolProp", "scipy.sparse", "scipy.cluster", "scipy.stats"}


@pytest.mark.parametrize("name", gi.__all__)
def test_every_public_name_can_be_imported(name):
    assert getattr(gi, name) is not None


def test_an_unknown_name_is_an_ordinary_missing_attribute():
    assert not hasattr(gi, "nothing")
