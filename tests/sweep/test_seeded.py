"""Seeded GP runs give what release 0.2 gave, in every shop.

For each line of commands.txt there is a file with the journal's record of every run, less its
timing. The fitness of each generation is among them, so the first to differ shows where a run
went another way.
"""

import json
from pathlib import Path

import pytest

from tests.sweep.support import run

SEEDED = Path(__file__).with_name("stored") / "v2" / "seeded"
COMMANDS = dict(line.split(" ", 1) for line in (SEEDED / "commands.txt").read_text().splitlines())
SHORT_RUNS = ["runs=2", "gp.population_size=24", "gp.generations=5", "optimum.time_limit=0"]


def lines_of(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


@pytest.mark.parametrize("name", COMMANDS)
def test_seeded_runs_give_the_programs_and_the_fitness_of_the_release(name):
    assert run(*SHORT_RUNS, *COMMANDS[name].split()) == 0
    records = {line["key"]: line["result"] for line in lines_of("out/journal.jsonl")[1:]}
    released = {record.pop("key"): record for record in lines_of(SEEDED / f"{name}.jsonl")}
    assert {key for key, record in records.items() if "program" in record} == released.keys()
    for key, old in released.items():
        new = records[key]
        for curve, values in old.pop("history").items():
            assert new["history"][curve] == values, curve
        assert {field: new[field] for field in old} == old
