"""irace (López-Ibáñez et al. 2016) on a study's space, with the defaults as a first candidate."""

import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sweep.tuning.dimensions import Choices, Dimension, is_number
from sweep.tuning.space import Space, Values


def irace(
    space: Space, cost: Callable[[Values, int], float], runs: int, seed: int, folder: Path
) -> Values:
    """`cost` takes settings and the number of a seed."""
    dimensions, first = space.dimensions, space.default_point
    parameters, start = folder / "parameters.txt", folder / "start.txt"
    parameters.write_text("".join(f'{k} "" {_domain(each)}\n' for k, each in dimensions.items()))
    spelled = (_spelled(each, first[key]) for key, each in dimensions.items())
    start.write_text(f"{' '.join(dimensions)}\n{' '.join(spelled)}\n")
    command = ["Rscript", Path(__file__).with_suffix(".R"), parameters, start, str(runs), str(seed)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, cwd=folder, **pipes) as child:
        for line in (line for line in child.stdout if line.startswith("@ ")):
            _, word, number, *texts = line.split()
            pairs = zip(dimensions.items(), texts, strict=True)
            settings = space.settings({key: _value(each, text) for (key, each), text in pairs})
            if word == "best":
                return settings
            print(cost(settings, int(number)), file=child.stdin, flush=True)
    raise RuntimeError("irace named no winner")


def _domain(dimension: Dimension) -> str:
    if isinstance(dimension, Choices):
        kind = "o" if all(map(is_number, dimension.choices)) else "c"
        return f"{kind} ({', '.join(_spelled(dimension, each) for each in dimension.choices)})"
    kind = ("i" if type(dimension.low) is int else "r") + ",log" * dimension.log
    return f"{kind} ({dimension.low}, {dimension.high})"


def _spelled(dimension: Dimension, value: Any) -> str:
    return f"v{dimension.choices.index(value)}" if isinstance(dimension, Choices) else str(value)


def _value(dimension: Dimension, text: str) -> Any:
    if isinstance(dimension, Choices):
        return dimension.choices[int(text[1:])]
    return type(dimension.low)(float(text))
