"""Kernels that are compiled in one process and loaded in the next."""

import json
import subprocess
import sys

import numba
import numpy as np

from gridign.kernels.cache import load_quickly

_KERNELS = """
import json, sys
import numpy as np
from gridign.kernels.jit import kernel

@kernel
def doubled(values):
    result = np.empty(len(values))
    for i in range(len(values)):
        result[i] = 2 * values[i]
    return result

answers = [doubled(np.arange(3, dtype=dtype)).tolist() for dtype in sys.argv[1:]]
print(json.dumps({"answers": answers, "loaded": len(doubled.stats.cache_hits), "modules": list(sys.modules)}))
"""


def call_afresh(script, *dtypes):
    return json.loads(subprocess.run([sys.executable, script, *dtypes], capture_output=True, check=True).stdout)


def test_a_kept_kernel_loads_without_the_compiler_which_still_works_afterwards(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    script = tmp_path / "kernels.py"
    script.write_text(_KERNELS)
    assert call_afresh(script, "float64")["loaded"] == 0

    kept = call_afresh(script, "float64")
    assert kept["answers"] == [[0, 2, 4]]
    assert kept["loaded"] == 1
    assert "scipy.linalg" not in kept["modules"]

    kept_then_new = call_afresh(script, "float64", "int32")
    assert kept_then_new["answers"] == [[0, 2, 4], [0, 2, 4]]
    assert kept_then_new["loaded"] == 1


def test_a_function_without_the_known_cache_is_left_to_work_as_it_did():
    first = numba.njit(lambda values: values[0])
    load_quickly(first)
    assert first(np.array([3.0])) == 3
