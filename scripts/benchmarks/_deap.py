"""The paper's GP in DEAP, written as someone who knows DEAP and cares for speed would write it.

Trees are grown, varied and selected as in gp/, so that both sides evaluate programs of the same
size. Only changed children are evaluated, and a parent is copied once, without `deepcopy`.
"""

import operator
import random
from statistics import mean

import numpy as np
from deap import base, creator, gp, tools

from solvers.single.rules.static import rule_order

creator.create("Tardiness", base.Fitness, weights=(-1.0,))
creator.create("Tree", gp.PrimitiveTree, fitness=creator.Tardiness)


def _random_tree(pset, shallowest, deepest):
    def is_leaf(height, depth):
        return depth == height or (depth >= shallowest and random.random() < pset.terminalRatio)

    return gp.generate(pset, deepest, deepest, is_leaf)


def _evolve(parameters, seed, pset, vary, evaluate):
    random.seed(seed)
    depths = [6 - index // 2 % 5 for index in range(parameters.population_size)]
    population = [
        creator.Tree(_random_tree(pset, 1 if index % 2 else depth, depth))
        for index, depth in enumerate(depths)
    ]
    best, sizes = np.inf, []
    for generation in range(parameters.generations + 1):
        if generation:
            parents = tools.selTournament(population, len(population), parameters.tournament_size)
            children = vary([creator.Tree(parent) for parent in parents], parents)
            population = [
                child if child.height <= parameters.max_depth else parent
                for child, parent in zip(children, parents, strict=True)
            ]
        for tree in population:
            if not tree.fitness.valid:
                tree.fitness.values = (evaluate(tree),)
                best = min(best, tree.fitness.values[0])
        sizes.append(mean(map(len, population)))
    return float(best), mean(sizes)


def _divide(a, b):
    if isinstance(b, float):
        return a / b if b else 1.0
    return np.where(b == 0, 1.0, a / b)


def _one_by_one(instances):
    """NumPy scores all the jobs of one instance at once."""
    columns = [(i.p[i.tie_order] * 1.0, i.d[i.tie_order] * 1.0) for i in instances]
    data = [(p, d, float(p.sum()), float(d.sum()), float(len(p))) for p, d in columns]

    def cost(formula):
        total = 0.0
        for terminals in data:
            p, d = terminals[:2]
            scores = formula(*terminals)
            order = slice(None) if isinstance(scores, float) else scores.argsort(kind="stable")
            total += np.maximum(p[order].cumsum() - d[order], 0).sum()
        return total

    return cost


def _all_at_once(instances):
    """NumPy scores all the jobs of all instances at once, and sorts them as rows of a matrix."""
    sizes = np.array([instance.n for instance in instances])
    p = np.concatenate([i.p[i.tie_order] for i in instances]) * 1.0
    d = np.concatenate([i.d[i.tie_order] for i in instances]) * 1.0
    totals = np.repeat([(i.p.sum(), i.d.sum(), i.n) for i in instances], sizes, axis=0).T * 1.0
    terminals = (p, d, *np.ascontiguousarray(totals))
    real = np.arange(sizes.max()) < sizes[:, None]
    scores, work, due = np.full((3, *real.shape), np.inf)
    work[real], work[~real], due[real] = p, 0, d
    rows = np.arange(len(sizes))[:, None] * sizes.max()

    def cost(formula):
        scores[real] = formula(*terminals)
        order = scores.argsort(kind="stable") + rows
        return np.maximum(work.take(order).cumsum(axis=1) - due.take(order), 0).sum()

    return cost


def run_formula(parameters, instances, seed, batched):
    pset = gp.PrimitiveSet("formula", 5)
    for function in operator.add, operator.sub, operator.mul, _divide:
        pset.addPrimitive(function, 2)
    cost = (_all_at_once if batched else _one_by_one)(instances)

    def new_subtree(pset, type_):
        return _random_tree(pset, 0, parameters.mutation_depth)

    def vary(children, _):
        for first, second in zip(children[::2], children[1::2], strict=True):
            if random.random() < parameters.crossover_rate:
                gp.cxOnePoint(first, second)
            else:
                gp.mutUniform(first, new_subtree, pset)
                gp.mutUniform(second, new_subtree, pset)
        return children

    with np.errstate(all="ignore"):
        return _evolve(parameters, seed, pset, vary, lambda tree: cost(gp.compile(tree, pset)))


def run_gpc(parameters, instance, seed):
    """The leaves are read straight from the list of nodes, which is far quicker than compiling."""
    pset = gp.PrimitiveSet("gpc", 0)
    pset.addPrimitive(None, 2, name="PROGN2")
    pset.addPrimitive(None, 3, name="PROGN3")
    rankings = [rule_order(instance, rule).tolist() for rule in ("edd", "spt", "mon")]
    for rule in range(len(rankings)):
        pset.addTerminal(rule)
    p, d, n = instance.p.tolist(), instance.d.tolist(), instance.n

    def evaluate(tree):
        cursors, done = [iter(ranking) for ranking in rankings], [False] * n
        time = cost = scheduled = 0
        for index, node in enumerate(tree):
            if node.arity:
                continue
            for job in cursors[node.value]:
                if not done[job]:
                    break
            done[job] = True
            time += p[job]
            if time > d[job]:
                cost += time - d[job]
            scheduled += 1
            if scheduled == n:
                tree.effective_length = index + 1
                return cost
        tree.effective_length = len(tree)
        return np.inf

    def vary(children, parents):
        for child, parent in zip(children, parents, strict=True):
            point = random.randrange(parent.effective_length)
            if random.random() < parameters.subtree_mutation_rate:
                child[child.searchSubtree(point)] = _random_tree(pset, 0, 4)
                continue
            while child[point].arity:
                point = random.randrange(parent.effective_length)
            child[point] = random.choice(
                [x for x in pset.terminals[object] if x is not child[point]]
            )
        return children

    return _evolve(parameters, seed, pset, vary, evaluate)
