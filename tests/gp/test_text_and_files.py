import json
import re

import pytest

from gp.programs.parser import parse
from gp.programs.storage import load_program, to_json
from gp.trees.expression import Call
from solvers.core.errors import InputError
from tests.gp.support import instances, program_of, random_programs

PRINTED_RULES = [
    "((SP+SD)*N*SD + SD + SP) * ((N + d*p/(SP-N)) * d) + 2*(SP/p + SP)*N*p^6",
    "N*p*(N^3*SP + N - p) + d*(SD^2 - N) + p^2 + 2*p*SD^2 - d/(SP+N)",
    "SD*d*(SP-N)*(N/d + SP/N)/(N*SP) - (4*SP - 2*d - p/d^2 - N)*d + (p*SP + N^2 - d)*(p + 2*N)",
]


@pytest.mark.parametrize("kind", ["formula", "dynamic"])
def test_text_and_json_give_back_the_same_program(kind):
    for program in random_programs(kind, 200):
        assert parse(program.text) == load_program(to_json(program)) == program
        assert program.text[0] not in "=+-@"


@pytest.mark.parametrize("text", PRINTED_RULES)
def test_the_reports_printed_rules_can_be_read_and_applied(text):
    program = parse(text)
    assert program.kind == "formula"
    assert sorted(program.solve(instances([25])[0]).sequence) == list(range(25))


@pytest.mark.parametrize(
    ("text", "kind", "printed"),
    [
        ("p−d×2%N", "formula", "p - d * 2 / N"),
        ("p-(d-N)", "formula", "p - (d - N)"),
        ("-p^2", "formula", "0 - p * p"),
        ("-1.5*+p**0  # a note", "formula", "(-1.5) * 1"),
        ("min(p, d, .1e-9)", "formula", "min(min(p, d), 1e-10)"),
        ("max(d, t + p)", "dynamic", "max(d, t + p)"),
        ("dynamic: p*d", "dynamic", "dynamic: p * d"),
        ("ADF0(a,b)=a*b;\nADF0(p,due)", "dynamic", "ADF0(a, b) = a * b; ADF0(p, due)"),
        ("policy: spt  MON\nEDD", "policy", "SPT MON EDD"),
        ("EDD", "policy", "EDD"),
    ],
)
def test_text_is_read_as_arithmetic_usually_is(text, kind, printed):
    assert (parse(text).kind, parse(text).text) == (kind, printed)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("p +", "ends too soon"),
        ("p + * d", "column 5: unexpected '*'"),
        ("p\n+ $", "line 2, column 3: unexpected '$'"),
        ("p + q", "column 5: unknown terminal 'q'; choose p, d"),
        ("p d", "operator is missing before 'd'"),
        ("sin(p)", "unknown function 'sin'; choose min, max"),
        ("__import__('os')", "unexpected"),
        ("min(p)", "takes two arguments, not 1"),
        ("p^2.5", "exponent must be a whole number"),
        ("1e999", "finite"),
        ("SPT FIFO", "unknown rule 'FIFO'"),
        ("p + EDD", "unknown name 'EDD'"),
        ("formula: t", "unknown name 't'"),
        ("tree: p", "unknown kind 'tree'"),
        ("a + p", "unknown name 'a'"),
        ("ADF0(p, d)", "unknown name 'ADF0'"),
        ("ADF0(a, b) = ADF0(a, b); p", "unknown name 'ADF0' in an ADF"),
        ("ADF1(a, b) = a; p", "in order"),
        ("ADF0(p, d) = p; p", "must begin like"),
        pytest.param("p" + "+p" * 300, "at most 200 deep", id="deep"),
        pytest.param("-" * 20_000 + "p", "at most 10,000 nodes", id="very deep"),
        pytest.param("(" * 40 + "p" + ")^16" * 40, "at most 10,000 nodes", id="powers"),
        pytest.param("p" * 2_000_000, "at most 1,000,000 characters", id="long"),
    ],
)
def test_bad_text_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load_program(text)


def test_the_deepest_program_can_be_printed_and_applied():
    program = parse("p" + "+p" * 200)
    assert parse(program.text) == program
    assert len(program.solve(instances([9])[0]).sequence) == 9
    assert parse("(" * 5000 + "p" + ")" * 5000).text == "p"


def test_programs_can_be_built_from_trees():
    program = program_of("formula", Call("ADF0", "p", 2), [Call("/", "a", "b")])
    assert program.text == "ADF0(a, b) = a / b; ADF0(p, 2)"
    assert (program.trees[0], program.trees[1:]) == (Call("ADF0", "p", 2.0), (Call("/", "a", "b"),))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_hold_json_or_text(tmp_path, encoding):
    program, file = parse("mod_due / w"), tmp_path / "rule"
    for content in to_json(program, {"seed": 1}), "mod_due ÷ w\r\n":
        file.write_text(content, encoding=encoding)
        assert load_program(str(file)) == program


def test_a_file_without_nodes_is_read_from_its_text():
    fields = json.loads(to_json(parse("due"), {"note": "x"}))
    assert fields["about"] == {"note": "x"}
    assert load_program(json.dumps(fields | {"nodes": None, "text": "p"})).text == "dynamic: p"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "version is 2, but this release reads only up to 1"),
        ({"version": "1"}, '"version" must be'),
        ({"format": "other"}, "not a program file"),
        ({"kind": ["formula"]}, "unknown kind"),
        ({"nodes": ["+", "p"]}, "lacks an argument"),
        ({"nodes": [["p"]]}, "neither a name nor a number"),
        ({"nodes": [10**400]}, "finite"),
        ({"nodes": "p"}, "must be a list"),
        ({"text": "d"}, "different programs"),
        (b'{"format": ', "not valid JSON"),
        pytest.param(b"[" * 100_000, "not valid JSON", id="nested"),
        (b"\x80\x04\x95", "not Unicode"),
        (b"", "empty"),
    ],
)
def test_a_malformed_file_is_refused_by_name(tmp_path, changes, message):
    file = tmp_path / "rule.json"
    if isinstance(changes, dict):
        changes = json.dumps(json.loads(to_json(parse("p"))) | changes).encode()
    file.write_bytes(changes)
    with pytest.raises(InputError, match=f"rule.json: .*{re.escape(message)}"):
        load_program(str(file))


def test_a_missing_file_is_not_mistaken_for_a_formula(tmp_path):
    for name in "x.json", "programs/best.txt", str(tmp_path / "best"):
        with pytest.raises(InputError, match="no such file"):
            load_program(name)
    with pytest.raises(InputError, match="is a folder"):
        load_program(str(tmp_path))
