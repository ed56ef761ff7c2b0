"""Default parameters, random programs, and slow references written straight from the manual."""

import math
import random
from functools import cache, reduce

from gp.problems import problem_named
from gp.programs.evolving import fitness_of
from gp.programs.program import Program
from gp.trees.expression import ADF_NAMES, Call, arity, flatten
from gp.trees.functions import FUNCTIONS
from scripts.benchmarks._gp import default_parameters
from solvers.single.generator import Point, generate

_defaults = cache(default_parameters)

PLAIN_FUNCTIONS = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b if b != 0 else 1.0,
    "min": min,
    "max": max,
    "less": lambda a, b: float(a < b),
    "exp": lambda a: math.inf if a > 709 else math.exp(a),
    "log": lambda a: 0.0 if a == 0 else math.log(abs(a)),
    "sqrt": lambda a: math.sqrt(abs(a)),
    "if_less": lambda a, b, x, y: x if a < b else y,
}


def parameters(method, **changes):
    defaults = _defaults(method)
    return type(defaults)(**vars(defaults) | changes)


def small(method, **changes):
    return parameters(method, **{"population_size": 30, "generations": 8} | changes)


def instances(sizes, split="train", weighted=False):
    points = [Point(n, (0.4, 0.6, 0.8)[i % 3], (0.2, 0.6)[i % 2]) for i, n in enumerate(sizes)]
    return [generate(point, i, split, weighted=weighted) for i, point in enumerate(points)]


def program_of(kind, tree, adfs=()):
    return Program(kind, flatten([tree, *adfs]))


def random_programs(kind, count, seed=0):
    """With constants that overflow and cancel, so that infinities and NaN are common."""
    rng = random.Random(seed)
    leaves = [*problem_named(kind).terminals, 0.0, -2.5, 0.1, 1e308, 1e-7]

    def tree(depth, functions, leaves):
        if depth == 0 or rng.random() < 0.15:
            return rng.choice(leaves)
        function = rng.choice(functions)
        return Call(function, *(tree(depth - 1, functions, leaves) for _ in range(arity(function))))

    for _ in range(count):
        adfs = rng.choice([0, 0, 1, 3])
        bodies = [tree(2, [*FUNCTIONS], leaves + ["a", "b"] * 10) for _ in range(adfs)]
        main = tree(rng.randint(0, 5), [*FUNCTIONS, *ADF_NAMES[:adfs]], leaves)
        yield program_of(kind, main, bodies)


def plain_score(program, terminals):
    adfs = program.trees[1:]

    def value(tree, names):
        if not isinstance(tree, Call):
            return float(names[tree]) if isinstance(tree, str) else tree
        arguments = [value(each, names) for each in tree.arguments]
        if tree.function in ADF_NAMES:
            a, b = arguments
            return value(adfs[ADF_NAMES.index(tree.function)], names | {"a": a, "b": b})
        return PLAIN_FUNCTIONS[tree.function](*arguments)

    score = value(program.trees[0], terminals)
    return math.inf if math.isnan(score) else score


def plain_formula_sequence(program, jobs):
    p, d, w = jobs.p.tolist(), jobs.d.tolist(), jobs.w.tolist()
    time, weight = jobs.time_scale, jobs.weight_scale
    shared = {"SP": sum(p) / time, "SD": sum(d) / time, "SW": sum(w) / weight, "N": jobs.n}

    def score(j):
        return plain_score(
            program, shared | {"p": p[j] / time, "d": d[j] / time, "w": w[j] / weight}
        )

    return sorted(jobs.tie_order.tolist(), key=score)


@cache
def plain_best_end(jobs, j, doubt):
    """Try the job in each later place among the better jobs, and add up their tardiness."""
    p, d, w = jobs.p.tolist(), jobs.d.tolist(), jobs.w.tolist()
    if not (p[j] and w[j]):
        return 0
    ratio = [a / b if b else math.inf for a, b in zip(p, w, strict=True)]
    by_due = sorted(jobs.tie_order.tolist(), key=lambda i: (d[i], ratio[i]))
    before = [i for i in by_due[: by_due.index(j)] if ratio[i] <= ratio[j]]
    after = [i for i in by_due[by_due.index(j) :] if ratio[i] < ratio[j]]

    def cost_and_end(passed):
        order, cost = [*before, *after[:passed], j, *after[passed:]], 0.0
        end = sum(p[i] for i in order[: order.index(j) + 1])
        for place, i in enumerate(order):
            done = order[: place + 1]
            unsure = sum(p[k] * doubt * (ratio[k] / ratio[j]) ** 4 for k in done if k != j)
            cost += w[i] * max(0, sum(p[k] for k in done) - unsure * (i != j) - d[i])
        return round(cost, 6), end if passed else 0

    return min(map(cost_and_end, range(len(after) + 1)))[1]


def plain_dynamic_terminals(jobs, left, j):
    divide = PLAIN_FUNCTIONS["/"]
    p, d, w = jobs.p.tolist(), jobs.d.tolist(), jobs.w.tolist()
    tick, unit = reduce(math.gcd, p + d, 0) or 1, reduce(math.gcd, w, 0) or 1
    p, d, w = [x // tick for x in p], [x // tick for x in d], [x // unit for x in w]
    time, weight = divide(jobs.n, sum(p)), divide(jobs.n, sum(w))
    t = sum(p) - sum(p[i] for i in left)
    ratio = [a / b if b else math.inf for a, b in zip(p, w, strict=True)]
    late = [i for i in left if t + p[i] > d[i]]
    shorter = [i for i in left if p[i] < p[j]]
    better = [i for i in left if ratio[i] < ratio[j]]
    reach = p[j] + sum(p[i] for i in better)
    overrun = max(0, reach - max(0, max(d[i] for i in left) - t))
    times = {
        "overrun": overrun,
        "p": p[j],
        "d": d[j],
        "SP": sum(p),
        "SD": sum(d),
        "t": t,
        "due": d[j] - t,
        "slack": d[j] - t - p[j],
        "mod_due": max(p[j], d[j] - t),
        "p_left": sum(p[i] for i in left),
        "mean_p": sum(p[i] for i in left) / len(left),
        "mean_due": sum(d[i] for i in left) / len(left) - t,
        "max_p": max(p[i] for i in left),
        "min_due": min(d[i] for i in left) - t,
        "max_due": max(d[i] for i in left) - t,
        "p_late": sum(p[i] for i in late),
        "p_shorter": sum(p[i] for i in shorter),
        "excess": sum(p[j] - p[i] for i in shorter),
        "p_earlier": sum(p[i] for i in left if d[i] < d[j]),
        "p_better": sum(p[i] for i in better),
        "wait": max(0, plain_best_end(jobs, j, 0.5) / tick - t - p[j]),
        "sure_wait": max(0, plain_best_end(jobs, j, 1.0) / tick - t - p[j]),
    }
    weights = {
        "w": w[j],
        "SW": sum(w),
        "w_left": sum(w[i] for i in left),
        "mean_w": sum(w[i] for i in left) / len(left),
        "w_better": sum(w[i] for i in better),
    }
    return {
        **{name: value * time for name, value in times.items()},
        **{name: value * weight for name, value in weights.items()},
        "w_excess": sum(p[j] * w[i] - p[i] * w[j] for i in better) * (time * weight),
        "wmdd": max(p[j], d[j] - t) * time / (max(w[j], 1) * weight) if weight else 1,
        "overrun_share": overrun / reach if reach else 1,
        "N": jobs.n,
        "n_left": len(left),
        "n_late": len(late),
        "n_shorter": len(shorter),
    }


def plain_dynamic_sequence(program, jobs):
    left, sequence = jobs.tie_order.tolist(), []
    while left:
        scores = [plain_score(program, plain_dynamic_terminals(jobs, left, j)) for j in left]
        sequence.append(left.pop(scores.index(min(scores))))
    return sequence


def score(program, jobs, settings):
    return fitness_of(program.kind, program.values(jobs), jobs, settings)
