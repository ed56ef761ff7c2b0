"""The pool that an `executor` config stands for."""

from contextlib import AbstractContextManager

from solvers.core.errors import require
from sweep.config.schema import Executor
from sweep.execution.ray.address import host_and_port
from sweep.execution.batch import Pool
from sweep.execution.inline import inline_pool
from sweep.execution.ray.messages import Order
from sweep.execution.ray.pool import ray_pool


def check(executor: Executor) -> None:
    if executor.name == "cluster":
        require(executor.address, "executor=cluster needs executor.address=HOST:PORT")
        host_and_port(str(executor.address))


def open_pool(executor: Executor) -> AbstractContextManager[Pool]:
    if executor.name == "inline":
        return inline_pool()
    return ray_pool(Order(executor.address, executor.workers))
