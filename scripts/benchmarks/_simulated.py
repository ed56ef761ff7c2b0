"""A stand-in for the relay, Ray and any number of workers, in a process of its own.

It speaks the relay's messages, so all that the driver does is real. Each run takes the same time
and gives the same record, and each call to Ray takes its turn on one core.
"""

import heapq
import json
import pickle
import queue
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

from sweep.execution.batch import FinishedTask, hand_back_seconds
from sweep.execution.ray.messages import Answer, Connected
from sweep.planning.tasks import OptimumTask
from sweep.store.journal import JournalLine


class Cluster(NamedTuple):
    workers: int
    run_seconds: float
    call_seconds: float
    optimum: dict
    run: dict


def serve(driver: Connection, cluster: Cluster) -> None:
    answers: queue.PriorityQueue = queue.PriorityQueue()
    threading.Thread(target=_deliver, args=(driver, answers), daemon=True).start()
    optimum, run = (json.dumps(r, separators=(",", ":")).encode() for r in cluster[-2:])
    free_at, ray_free_at = [0.0] * cluster.workers, 0.0
    driver.send(Connected("simulated", cluster.workers))
    with suppress(EOFError, OSError):
        while True:
            batch = driver.recv()
            ray_free_at = max(ray_free_at, time.monotonic()) + cluster.call_seconds
            tasks, _, workers = pickle.loads(batch.call).args
            done = []
            for task in tasks[: int(hand_back_seconds(workers) / cluster.run_seconds) + 1]:
                key, record = task.key, optimum if isinstance(task, OptimumTask) else run
                line = JournalLine(key, b'{"key":"%s","result":%s}\n' % (key.encode(), record))
                done.append(FinishedTask(line, cluster.run_seconds))
            end = max(ray_free_at, free_at[0]) + len(done) * cluster.run_seconds
            heapq.heapreplace(free_at, end)
            answers.put((end, Answer(batch.number, pickle.dumps(done))))


def _deliver(driver: Connection, answers: queue.PriorityQueue) -> None:
    with suppress(OSError):
        while True:
            end, answer = answers.get()
            if end > time.monotonic():
                answers.put((end, answer))  # an earlier one may yet come
                time.sleep(0.002)
            else:
                driver.send(answer)
