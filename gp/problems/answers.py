"""Helpers for a user's own method: showing it the jobs, and checking the order that it returns."""

import reprlib

import numpy as np

from solvers.core.arrays import Ints
from solvers.core.errors import InputError, require


def in_file_units(values: Ints, scale: int) -> np.ndarray:
    """Undo the scaling that made the values whole numbers."""
    return values if scale == 1 else values / scale


def permutation(answer: object, count: int, noun: str = "job") -> Ints:
    """Return a user's answer as indices, or refuse it unless it holds each of `count` once."""
    try:
        order = np.asarray(answer)
    except (ValueError, TypeError):
        order = np.asarray(None)
    require(
        order.ndim == 1 and not isinstance(answer, str),
        f"it must be a list of {noun} indices, not {reprlib.repr(answer)}",
    )
    require(len(order) == count, f"it has {len(order)} entries for {count} {noun}s")
    is_whole = order.dtype.kind in "iu" or (order.dtype.kind == "f" and (order % 1 == 0).all())
    require(is_whole, f"indices are whole numbers, but it is {reprlib.repr(order.tolist())}")
    if len(outside := order[(order < 0) | (order >= count)]):
        raise InputError(f"there is no {noun} {outside[0]}: indices run from 0 to {count - 1}")
    times = np.bincount(order.astype(np.int64), minlength=count)
    repeated, missing = times.argmax(), times.argmin()
    require(times[missing], f"{noun} {repeated} comes {times[repeated]} times, and {missing} never")
    return order.astype(np.int64)
