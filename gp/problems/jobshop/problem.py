"""The ways of deciding in a job shop, by the names under which methods ask for them."""

from gp.problems.jobshop.flexible import FlexibleShop, RoutedStream
from gp.problems.jobshop.plain import ActiveJobShop, JobShop, RulePerOperation
from gp.problems.problem import Problem

PROBLEMS: dict[str, Problem] = {
    "dynamic": JobShop(),
    "active": ActiveJobShop(),
    "policy": RulePerOperation(),
    "flexible": FlexibleShop(),
    "routing": RoutedStream(),
}
