"""Which code a process would run.

This module travels to Ray's workers and needs only the standard library, so it works on a node
where tardy-sweep is different or missing.
"""

import hashlib
from importlib import metadata, util
from pathlib import Path

_PACKAGES = ("solvers", "gp", "sweep")
_known: list[str] = []  # functools.cache cannot travel


def code_identity() -> str:
    """Describe this installation by its version and a hash of its source, to compare nodes."""
    try:
        return f"tardy-sweep {metadata.version('tardy-sweep')} (source {_hash()})"
    except ImportError:
        return "no tardy-sweep"


def workers_code() -> str:
    """Return `code_identity`, computed once. Only workers may call this.

    An answer remembered by the sender would travel with the function.
    """
    if not _known:
        _known.append(code_identity())
    return _known[0]


def _hash() -> str:
    digest = hashlib.blake2b(digest_size=6)
    for package in _PACKAGES:
        spec = util.find_spec(package)
        if not (spec and spec.origin and spec.submodule_search_locations):
            raise ModuleNotFoundError(package)
        for path in sorted(Path(spec.origin).parent.rglob("[!.]*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
