"""Every kind of program. A shop's module is imported only when one of its kinds is used."""

import reprlib
from functools import cache
from pkgutil import resolve_name
from typing import NamedTuple

from gp.shops.kind import Kind
from solvers.core.errors import InputError, require


class Entry(NamedTuple):
    shop: str
    method: str  # the one that evolves it
    kind: str  # where its `Kind` is


KINDS = {
    "formula": Entry("single", "formula", "gp.shops.single.kinds:FORMULA"),
    "dynamic": Entry("single", "dynamic", "gp.shops.single.kinds:DYNAMIC"),
    "policy": Entry("single", "policy", "gp.shops.single.kinds:POLICY"),
    "jobshop": Entry("jobshop", "dynamic", "gp.shops.jobshop.kinds:NON_DELAY"),
    "jobshop_active": Entry("jobshop", "active", "gp.shops.jobshop.kinds:ACTIVE"),
    "jobshop_policy": Entry("jobshop", "policy", "gp.shops.jobshop.kinds:POLICY"),
    "parallel": Entry("parallel", "dynamic", "gp.shops.parallel.kinds:DYNAMIC"),
}
# The text of any other kind always begins with its name.
UNMARKED = ("formula", "dynamic", "policy")
_load = cache(resolve_name)


def kind_named(name: str) -> Kind:
    if name not in [*KINDS]:
        raise InputError(f"unknown kind {reprlib.repr(name)}; choose {', '.join(KINDS)}")
    return _load(KINDS[name].kind)


def kind_evolved_by(method: str, shop: str) -> str:
    kinds = {entry.method: name for name, entry in KINDS.items() if entry.shop == shop}
    require(method in kinds, f"the {shop} shop has no {method}; it can evolve {', '.join(kinds)}")
    return kinds[method]
