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
