import os
import subprocess
import sys
from pathlib import Path

import pytest

from solvers.core import compiled


@pytest.fixture
def hash_of(tmp_path, monkeypatch):
    """The hash of gp.shop.kernel among these files."""

    def hashed(files):
        for name, source in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(source)
        compiled._read.cache_clear()
        return compiled._source_hash.__wrapped__("gp.shop.kernel")

    monkeypatch.setattr(compiled, "_SOURCE_ROOT", tmp_path)
    yield hashed
    compiled._read.cache_clear()


@pytest.mark.parametrize(
    ("line", "others"),
    [
        ("from gp.parts.callee import f", {}),
        ("from gp.parts import (\n    other,\n    callee as c,\n)", {}),
        ("import gp.parts.callee", {}),
        ("def g():\n    from gp.parts.callee import f", {}),
        ("from ..parts.callee import f", {}),
        ("from . import near", {"gp/shop/near.py": "from ..parts import callee"}),
        ("from gp.parts import f", {"gp/parts/__init__.py": "from .callee import f"}),
        ("from gp.parts import *", {"gp/parts/__init__.py": "from gp.parts.callee import *"}),
    ],
)
def test_the_cache_changes_with_all_that_a_kernel_imports_and_nothing_else(hash_of, line, others):
    before = hash_of({"gp/shop/kernel.py": line, "gp/parts/callee.py": "f = 1", **others})
    assert hash_of({"gp/parts/unused.py": "f = 2"}) == before
    assert hash_of({"gp/parts/callee.py": "f = 2"}) != before


USE = """
from solvers.core.compiled import kernel
def double(x): return 2 * x
double = kernel(double)
print(double(2), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.parametrize("home", ["home", "cache/home"])
def test_a_read_only_cache_is_used_and_leaves_no_temporary_folder(home, tmp_path):
    if subprocess.run(["sh", "-c", "unshare -rm true"], capture_output=True).returncode:
        pytest.skip("a read-only mount needs a mount namespace")
    (tmp_path / "use.py").write_text(USE)
    (tmp_path / "temp").mkdir()
    folders = {"TARDY_CACHE_DIR": "cache", "XDG_CACHE_HOME": home, "TMPDIR": "temp"}
    environment = os.environ | {key: str(tmp_path / name) for key, name in folders.items()}
    environment["PYTHONPATH"] = str(Path(compiled.__file__).parents[2])
    script = (
        '"$0" use.py && mount --bind cache cache && mount -o remount,bind,ro cache && "$0" use.py'
    )
    command = ["unshare", "-rm", "sh", "-c", script, sys.executable]
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    assert printed.splitlines() == ["4 0", "4 1"]
    assert not [*(tmp_path / "temp").iterdir()]


def test_each_kind_of_processor_has_files_of_its_own_in_a_shared_cache(tmp_path):
    code = "import numba, solvers.core.compiled as c\n"
    code += "with c.caching_in('x'): print(numba.config.CACHE_DIR)"
    folders = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"TARDY_CACHE_DIR": str(tmp_path)} | cpu
        )
        for cpu in ({}, {"NUMBA_CPU_NAME": "generic"})
    }
    assert len(folders) == 2
