"""Dynamic rules the plain way: a compiled stack interpreter, run for each job left at each step.

It is given every advantage that needs no compiler: totals are kept up to date rather than summed
again, and the sums over other jobs are kept only if the rule uses them.
"""

import numba
import numpy as np

FUNCTIONS = ("+", "-", "*", "/", "min", "max")
TERMINALS = (
    *("p", "due", "slack", "mod_due", "n_left", "p_left", "mean_p", "mean_due"),
    *("n_shorter", "p_shorter", "excess", "p_earlier"),
)
_FIRST_TERMINAL = len(FUNCTIONS)
_CONSTANT = _FIRST_TERMINAL + len(TERMINALS)


def plain_cost(program, instance) -> float:
    symbols, nodes = (*FUNCTIONS, *TERMINALS), program.nodes[::-1]
    code = np.array([symbols.index(x) if isinstance(x, str) else _CONSTANT for x in nodes])
    constants = np.array([0.0 if isinstance(x, str) else x for x in nodes])
    p, d = (column[instance.tie_order] * 1.0 for column in (instance.p, instance.d))
    return _cost(code, constants, p, d, not set(TERMINALS[-4:]).isdisjoint(nodes))


@numba.njit(error_model="numpy")
def _cost(code, constants, p, d, needs_sums):
    n = len(p)
    left, stack, terminals = np.arange(n), np.empty(len(code)), np.empty(len(TERMINALS))
    n_shorter, p_shorter, p_earlier = np.zeros(n), np.zeros(n), np.zeros(n)
    for i in range(n * needs_sums):
        for j in range(n):
            n_shorter[j] += p[i] < p[j]
            p_shorter[j] += p[i] * (p[i] < p[j])
            p_earlier[j] += p[i] * (d[i] < d[j])
    work, dates, unit, time, cost = p.sum(), d.sum(), n / p.sum(), 0.0, 0.0
    for count in range(n, 0, -1):
        terminals[4], terminals[5] = count, work * unit
        terminals[6], terminals[7] = work / count * unit, (dates / count - time) * unit
        best, least = 0, np.inf
        for place in range(count):
            j = left[place]
            terminals[0], terminals[1] = p[j] * unit, (d[j] - time) * unit
            terminals[2], terminals[3] = (
                (d[j] - p[j] - time) * unit,
                max(terminals[0], terminals[1]),
            )
            if needs_sums:
                terminals[8], terminals[9] = n_shorter[j], p_shorter[j] * unit
                terminals[10] = (n_shorter[j] * p[j] - p_shorter[j]) * unit
                terminals[11] = p_earlier[j] * unit
            top = -1
            for at in range(len(code)):
                symbol = code[at]
                if symbol >= _FIRST_TERMINAL:
                    top += 1
                    is_constant = symbol == _CONSTANT
                    stack[top] = (
                        constants[at] if is_constant else terminals[symbol - _FIRST_TERMINAL]
                    )
                else:
                    top -= 1
                    stack[top] = apply(symbol, stack[top + 1], stack[top])
            if stack[0] < least:
                best, least = place, stack[0]
        i = left[best]
        for place in range(best, count - 1):
            left[place] = left[place + 1]
        for place in range((count - 1) * needs_sums):
            j = left[place]
            n_shorter[j] -= p[i] < p[j]
            p_shorter[j] -= p[i] * (p[i] < p[j])
            p_earlier[j] -= p[i] * (d[i] < d[j])
        time, work, dates = time + p[i], work - p[i], dates - d[i]
        cost += max(0.0, time - d[i])
    return cost


@numba.njit(error_model="numpy", inline="always")
def apply(symbol, a, b):
    if symbol == 0:
        return a + b
    if symbol == 1:
        return a - b
    if symbol == 2:
        return a * b
    if symbol == 3:
        return a / b if b != 0 else 1.0
    return min(a, b) if symbol == 4 else max(a, b)
