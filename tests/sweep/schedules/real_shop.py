"""A seeded shop with every feature: as the files that people give, and as the checker's terms."""

import random
from collections import defaultdict
from fractions import Fraction

from tests.checker import IDLE, check_job_shop_schedule

FLAGS = ["--start", "2026-03-02 00:00", "--unit", "hours", "--strict"]
FLAGS += ["--resources", "machines.csv", "--downtime", "down.csv", "--setups", "setups.csv"]
FAMILIES = ["red", "green", "blue"]


class RealShop:
    def __init__(self, seed, jobs, steps, machines):
        self.rng, self.size = random.Random(seed), steps * jobs // machines
        self.machines = [f"M{k}" for k in range(machines)]
        self.groups = {f"G{k}": self.machines[3 * k : 3 * k + 3] for k in range(machines // 3)}
        self.speed = {it: self.rng.choice([1, 1, 2, 0.5]) for it in self.machines}
        self.tables = {"jobs.csv": [], "machines.csv": [], "down.csv": [], "setups.csv": []}
        self.routes, self.steps, self.down = defaultdict(list), {}, defaultdict(list)
        self.release, self.due, self.weight, self.family, self.change = {}, {}, {}, {}, {}
        self._add_machines()
        self.add("jobs.csv", "job step machine p family lag release_date due weight fixed_start")
        for number in range(jobs):
            self._add_job(number, steps)

    def add(self, name, *cells):
        self.tables[name].append(cells[0].split() if len(cells) == 1 else cells)

    def _add_machines(self):
        self.add("machines.csv", "machine group speed hours available_from")
        self.add("down.csv", "machine start finish")
        self.add("setups.csv", "machine from to time")
        for number, name in enumerate(self.machines):
            hours, since = "06:00-22:00" * (number % 3 == 1), 5 * (number % 3 == 2)
            self.add("machines.csv", name, f"G{number // 3}", self.speed[name], hours, since)
            self.down[name] += [(24 * day - 2, 24 * day + 6) for day in range(400) if hours]
            start = self.rng.randint(30, 40 + 4 * self.size)
            self.down[name] += [(0, since), (start, start + 7)]
            self.add("down.csv", name, start, start + 7)
            for before in FAMILIES:
                for after in (each for each in FAMILIES if each != before):
                    self.change[name, before, after] = time = self.rng.randint(0, 3)
                    self.add("setups.csv", name, before, after, time)

    def _add_job(self, number, steps):
        job, rng = f"J{number}", self.rng
        self.release[job] = release = rng.randint(0, 3 * self.size) * (number > 1)
        self.due[job], self.weight[job] = release + rng.randint(4, 12) * steps, rng.randint(1, 4)
        family = rng.choice(FAMILIES)
        for step in map(str, range(1, steps + 1)):
            pair, group = rng.sample(self.machines, 2), rng.choice([*self.groups])
            kinds = [(group, self.groups[group]), ("|".join(pair), pair), (pair[0], pair[:1])]
            cell, names = rng.choice([*kinds, *kinds, ("none", [None])])
            own = self.steps[job, step] = {"lag": rng.choice([0, 0, 2])}
            if step == "1" and number < 2:
                cell, names, own["fixed_start"] = f"M{number}", [f"M{number}"], 8
            if step != "1" and rng.random() < 0.05:
                own["release"] = release + 20
            time, self.family[job, step] = rng.randint(1, 8), family
            self.routes[job] += [(step, it, time / Fraction(self.speed.get(it, 1))) for it in names]
            since = release if step == "1" else own.get("release", "")
            of_job = self.due[job], self.weight[job], own.get("fixed_start", "")
            self.add("jobs.csv", job, step, cell, time, family, own["lag"], since, *of_job)

    def write(self, folder):
        for name, rows in self.tables.items():
            (folder / name).write_text("\n".join(",".join(map(str, row)) for row in rows))

    def _setup(self, machine, before, after):
        if before is IDLE:
            return 0
        return self.change.get((machine, self.family[before], self.family[after]), 0)

    def check(self, result):
        """Assert that the JSON of `tardy solve` is a plan of this shop, worth what it says."""
        rows = [
            it | {"machine": None} if it["machine"] == "none" else it for it in result["schedule"]
        ]
        ends = check_job_shop_schedule(
            rows,
            self.routes,
            release=self.release,
            steps=self.steps,
            setup=self._setup,
            down=self.down,
        )
        late = (self.weight[job] * max(0, end - self.due[job]) for job, end in ends.items())
        assert result["value"] == sum(late)
