import os
import subprocess
import sys

from tests.making import ROOT

SCRIPT = "from kernels.outer import doubled; print(doubled(), doubled.stats.cache_path)"


def kernels(folder, number):
    (folder / "kernels").mkdir(exist_ok=True)
    head = "from solver.engines.dynamic.compiler import entry, kernel\n"
    (folder / "kernels/inner.py").write_text(f"{head}@kernel\ndef number(): return {number}\n")
    (folder / "kernels/outer.py").write_text(
        f"{head}from kernels.inner import number\n@entry\ndef doubled(): return 2 * number()\n"
    )


def said(folder, **variables):
    environment = os.environ | variables | {"PYTHONPATH": str(ROOT)}
    return subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], cwd=folder, env=environment, text=True).split()


def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    """This locator serves only zipped sources, so numba finds no folder, as on a read-only installation."""
    kernels(tmp_path, 3)
    assert said(tmp_path, NUMBA_CACHE_LOCATOR_CLASSES="ZipCacheLocator") == ["6", "None"]


def test_cached_code_is_dropped_when_a_kernel_in_another_file_changes(tmp_path):
    kernels(tmp_path, 3)
    assert said(tmp_path)[0] == "6" and list(tmp_path.rglob("*.nbi"))
    kernels(tmp_path, 4)
    assert said(tmp_path)[0] == "8"
