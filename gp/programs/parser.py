"""Reading programs from text, by `grammar.lark`. Nothing in the text is ever executed."""

import re
import reprlib
from dataclasses import replace
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any

from gp.problems import problem_named
from gp.problems.problem import DecisionKinds, Problem
from gp.programs.decisions import KIND, PREFIX, parse_decisions, shop_with_decisions
from gp.programs.program import Program, infer_kind
from gp.trees.expression import ADF_NAMES, ARGUMENTS, CALLABLE, Call, Expression, arity, flatten
from gp.trees.plugins import MOST_PARAMETERS, NO_PLUGINS, Plugins, is_plugin
from solvers.core.errors import InputError, require

_LONGEST = 1_000_000
MAX_EXPONENT = 16
_BARE_NAME = re.compile(r"(?<![@\w.])[A-Za-z_]\w*+(?!\s*:)")
_COUNTS = {1: "one argument", 2: "two arguments", 4: "four arguments"}
_OPERATORS = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "OVER": "/"}


def parse(text: str, plugins: Plugins = NO_PLUGINS, decisions: DecisionKinds = ()) -> Program:
    """Parse a program, which must be for these `decisions` if there are any.

    With `plugins`, the text may leave out the @ before their names.
    """
    if not plugins.definitions:
        return _parse(text, decisions)
    text = _BARE_NAME.sub(
        lambda name: f"@{name[0]}" if is_plugin(plugins.node_named(name[0])) else name[0], text
    )
    program = _parse(text, decisions)
    named = KIND.match(text) or program.decisions
    behind = plugins.built_in_behind(program.nodes)
    kind = program.kind if named or not behind else infer_kind([*program.nodes, *behind])
    return replace(program, kind=kind or program.kind, plugins=plugins)


def parse_for(problem: Problem, text: str, plugins: Plugins = NO_PLUGINS) -> Program:
    """Parse the text as a program for this problem, whichever kind it names or suggests."""
    program = parse(text, plugins, problem.decisions if problem.is_users else ())
    return replace(program, kind=problem.name, decisions=problem.decisions)


def _parse(text: str, decisions: DecisionKinds) -> Program:
    require(text.strip(), "the program is empty")
    words = text.split()
    if not decisions and problem_named("policy").terminals.keys() >= set(words):
        return Program("policy", tuple(words))
    require(len(text) <= _LONGEST, f"a program may have at most {_LONGEST:,} characters")
    try:
        if decisions or PREFIX.match(text):
            require(PREFIX.match(text) or not KIND.match(text), "it is a rule for one of our shops")
            return parse_decisions(text, decisions, partial(_read, start="formula"))
        if shop := shop_with_decisions(text):
            return parse_decisions(text, shop.decisions, partial(_read, start="formula"), shop.name)
        return _read(text, "start")
    except InputError as error:
        raise InputError(f"cannot read the program {reprlib.repr(text.strip())}: {error}") from None


def _read(text: str, start: str) -> Any:
    """Parse the text from this rule of the grammar."""
    # Importing lark and building its tables takes a tenth of a second that most runs can save.
    from lark import UnexpectedCharacters, UnexpectedToken

    try:
        return _parser(start).parse(text)
    except UnexpectedCharacters as error:
        raise _at(error, f"unexpected {error.char!r}") from None
    except UnexpectedToken as error:
        require(error.token.type != "$END", "the text ends too soon")
        raise _at(error, f"unexpected {reprlib.repr(str(error.token))}") from None


@cache
def _parser(start: str) -> Any:
    from lark import Lark

    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=start, transformer=_Builder())


def _at(place: Any, problem: str) -> InputError:
    line = f"line {place.line}, " if place.line > 1 else ""
    return InputError(f"{line}column {place.column}: {problem}")


def _unknown(token: Any, noun: str, names: Any) -> InputError:
    return _at(token, f"unknown {noun} {reprlib.repr(str(token))}; choose {', '.join(names)}")


def _policy(kind: str, names: list[Any]) -> Program:
    rules = problem_named(kind).terminals
    if names[0].upper() not in rules or problem_named(kind).representation.is_expression:
        raise _at(names[1], f"an operator is missing before {reprlib.repr(str(names[1]))}")
    for name in names:
        if name.upper() not in rules:
            raise _unknown(name, "rule", rules)
    return Program(kind, tuple(name.upper() for name in names))


class _Builder:
    """One method for each rule of the grammar. The parser calls them without recursion."""

    def start(self, parts: list[Any]) -> Program:
        kind, *definitions, tree = parts
        kind = kind and str(kind)
        if isinstance(tree, list):
            require(not definitions, "a policy has no ADFs")
            return _policy(kind or "policy", tree)
        for index, (name, _) in enumerate(definitions):
            require(name == f"ADF{index}", "define ADF0, ADF1, … once each, in order")
        nodes = flatten([tree, *(body for _, body in definitions)])
        for name in dict.fromkeys(node for node in nodes if isinstance(node, str)):
            if name not in problem_named(kind or "formula").terminals and not infer_kind([name]):
                raise _unknown(name, "terminal", problem_named(kind or "dynamic").terminals)
        return Program(kind or infer_kind(nodes) or "dynamic", nodes)

    def definition(self, parts: list[Any]) -> tuple[str, Expression]:
        head, body = parts
        require(head[1:] == ARGUMENTS, f"a definition must begin like {ADF_NAMES[0]}(a, b) =")
        return head.function, body

    policy = list

    def call(self, parts: list[Any]) -> Expression:
        name, *arguments = parts
        if is_plugin(name):
            if len(arguments) > MOST_PARAMETERS["function"]:
                raise _at(name, f"{name} can take at most four arguments, not {len(arguments)}")
            return Call(f"{name}/{len(arguments)}", *arguments)
        if name not in CALLABLE:
            raise _unknown(name, "function", filter(str.isidentifier, CALLABLE))
        if name in ("min", "max") and len(arguments) > 2:
            return reduce(lambda left, right: Call(str(name), left, right), arguments)
        if len(arguments) != arity(name):
            raise _at(name, f"{name} takes {_COUNTS[arity(name)]}, not {len(arguments)}")
        return Call(str(name), *arguments)

    def binary(self, parts: list[Any]) -> Expression:
        left, operator, right = parts
        return Call(_OPERATORS[operator.type], left, right)

    def negative(self, parts: list[Any]) -> Expression:
        return -parts[1] if isinstance(parts[1], float) else Call("-", 0.0, parts[1])

    def power(self, parts: list[Any]) -> Expression:
        base, exponent = parts
        if float(exponent) not in range(MAX_EXPONENT + 1):
            raise _at(exponent, f"an exponent must be a whole number from 0 to {MAX_EXPONENT}")
        factors = [base] * int(float(exponent)) or [1.0]
        return reduce(lambda left, right: Call("*", left, right), factors)

    def number(self, parts: list[Any]) -> float:
        return float(parts[0])
