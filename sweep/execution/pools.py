"""The pool that an `executor` config stands for."""

from contextlib import AbstractContextManager

from sweep.config.schema import Executor
from sweep.execution.batch import Pool
from sweep.execution.inline import inline_pool
from sweep.execution.messages import Order
from sweep.execution.ray_pool import ray_pool


def open_pool(executor: Executor) -> AbstractContextManager[Pool]:
    if executor.name == "inline":
        return inline_pool()
    return ray_pool(Order(executor.address, executor.workers))
