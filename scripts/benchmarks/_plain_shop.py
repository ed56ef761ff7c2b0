"""The dynamic shop the plain way: an event heap, and a rule called for each job in the queue.

The same code runs in Python under a function that DEAP compiles, and in Numba under a stack
interpreter. It keeps its totals up to date, and cuts off an unstable rule as ours does.
"""

import heapq
import math
import operator

import numba
import numpy as np
from deap import gp

from gp.trees.functions import divide
from scripts.benchmarks._plain_dynamic import FUNCTIONS, apply

TERMINALS = (
    *("PT", "NPT", "WKR", "NOR", "NIQ", "WIQ", "NINQ", "WINQ"),
    *("OWT", "TIS", "W", "rDD", "SL", "rFDD", "NWT"),
)
_PLAIN = (operator.add, operator.sub, operator.mul, divide, min, max)


def deap_value(program, orders) -> float:
    primitives = gp.PrimitiveSet("rule", len(TERMINALS))
    primitives.renameArguments(**{f"ARG{index}": name for index, name in enumerate(TERMINALS)})
    for function in _PLAIN:
        primitives.addPrimitive(function, 2, f"f_{function.__name__}")
    names = {symbol: f"f_{each.__name__}" for symbol, each in zip(FUNCTIONS, _PLAIN, strict=True)}
    tree = gp.PrimitiveTree(primitives.mapping[names.get(node, node)] for node in program.nodes)
    columns = [column.tolist() for column in orders[:6]]
    return _in_python(gp.compile(tree, primitives), *columns, *_bounds(orders))


def numba_value(program, orders) -> float:
    code = np.array([(*FUNCTIONS, *TERMINALS).index(node) for node in program.nodes[::-1]])
    return _in_numba((code, np.empty(len(code))), *orders[:6], *_bounds(orders))


def _bounds(orders):
    machines = int(orders.machine.max()) + 1
    return machines, orders.first_recorded, orders.end_recorded, orders.most_present


@numba.njit(error_model="numpy")
def _interpret(rule, terminals):
    (code, stack), top = rule, -1
    for symbol in code:
        if symbol >= len(FUNCTIONS):
            top += 1
            stack[top] = terminals[symbol - len(FUNCTIONS)]
        else:
            top -= 1
            stack[top] = apply(symbol, stack[top + 1], stack[top])
    return stack[0]


def _simulation(score):
    def simulate(rule, first, machine, p, r, d, w, machines, begin, end, most_present):
        queues = [[0][:0] for _ in range(machines)]
        queued, free, busy = [0.0] * machines, [0.0] * machines, [False] * machines
        step, ready, done, left = [0][:0], [0.0][:0], [0.0][:0], [0.0][:0]
        events, open_jobs, present = [(r[0], 0, -1)], end - begin, 0
        cost = work = weight = 0.0
        unit = mean_w = 1.0
        while open_jobs:
            now, job, at = heapq.heappop(events)
            if at < 0:
                present += 1
                if job + 1 == len(r) or present > most_present:
                    return math.inf
                heapq.heappush(events, (r[job + 1], job + 1, -1))
                step.append(first[job])
                ready.append(now)
                done.append(0.0)
                left.append(sum(p[first[job] : first[job + 1]]))
                work, weight = work + left[job], weight + w[job]
                unit = work * np.float64(np.float32(1 / first[job + 1])).item()
                mean_w = weight * np.float64(np.float32(1 / (job + 1))).item()
            else:
                busy[at] = False
            # First the machine that has finished chooses, and then the job moves on.
            for moved in (False, True):
                if moved and step[job] < first[job + 1]:
                    at = machine[step[job]]
                    queues[at].append(job)
                    queued[at] += p[step[job]]
                if at < 0 or busy[at] or not queues[at]:
                    continue
                best, least, count = min(queues[at]), math.inf, len(queues[at])
                for j in queues[at] if count > 1 else queues[at][:0]:
                    after = first[j + 1] - step[j] - 1
                    next_p = next_count = next_work = next_wait = 0.0
                    if after:
                        m, next_p = machine[step[j] + 1], p[step[j] + 1]
                        next_count, next_work = float(len(queues[m])), queued[m]
                        next_wait = max(free[m] - now, 0.0)
                    own, due, age = p[step[j]], d[j] - now, now - r[j]
                    terminals = (
                        *(own / unit, next_p / unit, left[j] / unit, float(after), float(count)),
                        *(queued[at] / unit, next_count, next_work / unit, (now - ready[j]) / unit),
                        *(age / unit, w[j] / mean_w, due / unit, (due - left[j]) / unit),
                        *((done[j] + own - age) / unit, next_wait / unit),
                    )
                    priority = score(rule, terminals)
                    if priority < least or (priority == least and j < best):
                        best, least = j, priority
                queues[at].remove(best)
                own = p[step[best]]
                queued[at], done[best], left[best] = (
                    queued[at] - own,
                    done[best] + own,
                    left[best] - own,
                )
                busy[at], step[best] = True, step[best] + 1
                ready[best] = free[at] = now + own
                heapq.heappush(events, (now + own, best, at))
                if step[best] == first[best + 1]:
                    present -= 1
                    if begin <= best < end:
                        open_jobs, cost = (
                            open_jobs - 1,
                            cost + w[best] * max(free[at] - d[best], 0.0),
                        )
        return cost / (end - begin)

    return simulate


_in_python = _simulation(lambda rule, terminals: rule(*terminals))
_in_numba = numba.njit(error_model="numpy")(_simulation(_interpret))
