"""A program as displayed mathematics. It needs the package amsmath."""

import re
from collections.abc import Iterator

from gp.explain.parts import free_letter, in_parts
from gp.programs.program import Program
from gp.trees.expression import ADF_NAMES, Call, Expression, infix
from gp.trees.functions import ATOM, FUNCTIONS, PRODUCT, SUM
from gp.trees.plugins import written

_CHARACTERS_PER_LINE = 90
_RULES_PER_LINE = 10


def to_latex(program: Program) -> str:
    """Write the program as an align* environment."""
    is_expression = program.problem.representation.is_expression
    lines = _rule_lines(program) if is_expression else _policy_lines(program)
    return "\\begin{align*}\n" + " \\\\\n".join(f"  {line}" for line in lines) + "\n\\end{align*}\n"


def _policy_lines(program: Program) -> Iterator[str]:
    names = [_name(str(node), "mathrm") for node in program.nodes]
    for at in range(0, len(names), _RULES_PER_LINE):
        yield "& " + r"\;".join(names[at : at + _RULES_PER_LINE])


def _rule_lines(program: Program) -> Iterator[str]:
    for (name, body), letter in zip(program.adfs.items(), "quvy", strict=False):
        yield from _equations(
            _latex(Call(name, "a", "b")), body, free_letter(letter, program.nodes)
        )
    for name, main in program.mains.items():
        subject = _name(name, "mathrm")
        yield from _equations(subject, main, free_letter("x", program.nodes))


def _equations(subject: str, tree: Expression, letter: str) -> Iterator[str]:
    parts, rest = in_parts(tree, letter, lambda part: len(infix(part)) <= _CHARACTERS_PER_LINE)
    for name, part in parts.items():
        yield f"{_latex(name)} &= {_latex(part)}"
    yield f"{subject} &= {_latex(rest)}"


def _latex(tree: Expression, needed: int = SUM) -> str:
    if isinstance(tree, str):
        return _name(tree, "mathit")
    if isinstance(tree, Call):
        layout = FUNCTIONS[tree.function].latex if tree.function in FUNCTIONS else _layout(tree)
        binding = FUNCTIONS[tree.function].precedence if layout.startswith("%s") else ATOM
        contexts = [SUM] * len(tree.arguments) if binding == ATOM else [binding, binding + 1]
        text = layout % tuple(map(_latex, tree.arguments, contexts))
    else:
        digits, _, exponent = repr(tree).removesuffix(".0").partition("e")
        text = rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
        binding = PRODUCT if exponent else ATOM
        if tree < 0:
            binding = SUM
    return rf"\left({text}\right)" if binding < needed else text


def _layout(call: Call) -> str:
    """Make the layout of a call of an ADF or a plugin, with %s for each argument."""
    if call.function in ADF_NAMES:
        name = rf"\mathrm{{ADF}}_{call.function[-1]}"
    else:
        name = _name(written(call.function), "mathrm")
    return rf"{name}\left({', '.join(['%s'] * len(call.arguments))}\right)"


def _name(name: str, font: str) -> str:
    name = name.removeprefix("@")
    if part := re.fullmatch(r"([a-z])(\d+)", name):
        return f"{part[1]}_{{{part[2]}}}"
    escaped = name.replace("_", r"\_")
    return escaped if len(name) == 1 else rf"\{font}{{{escaped}}}"
