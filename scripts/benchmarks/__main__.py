"""Run benchmarks by topic. Each peer is measured in the same run as our code."""

import argparse
import importlib
import os
import platform
from pathlib import Path

TOPICS = sorted(
    path.stem for path in Path(__file__).parent.glob("*.py") if not path.stem.startswith("_")
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"any of {', '.join(TOPICS)}")
    parser.add_argument("--data", type=Path, help="the folder that holds delft/ and orlib/")
    parser.add_argument("--quick", action="store_true", help="smaller samples, rougher figures")
    options = parser.parse_args()
    if unknown := [topic for topic in options.topics if topic not in TOPICS]:
        parser.error(f"unknown topic {unknown[0]!r}; choose from {', '.join(TOPICS)}")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for topic in options.topics or TOPICS:
        module = importlib.import_module(f"scripts.benchmarks.{topic}")
        print(f"\n## {topic}: {module.__doc__.splitlines()[0]}\n")
        module.main(options)


if __name__ == "__main__":
    main()
