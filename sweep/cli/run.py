"""`tardy run`: one experiment or a sweep."""

import argparse

from solvers.core.errors import counted
from sweep.cli.arguments import Parser, parse_config_flags, print_config, request_of
from sweep.cli.lean import lean_process
from sweep.common.terminal import resumable, say

_EXAMPLES = """\
examples:
  tardy run method=formula problem=setvar3 runs=20 out=results/first
  tardy run -m method=gpc problem.n=25,50 problem.T=0.4,0.6 gp.population_size=100,200
  tardy run method=formula problem=files problem.path=my-instances/
  tardy run -m method=custom method._target_=mine.by_slack +method.k=0,1,2
  tardy run --config-dir my_conf method=mine
  tardy run experiment=paper
  tardy run results/first/config.yaml

Repeating a command resumes it. docs/configuration.md describes every key."""


def main(arguments: list[str]) -> int:
    """Run an experiment or a sweep, and print its summary."""
    parser = Parser(
        prog="tardy run",
        description="Run one experiment or, with -m, a sweep.",
        epilog=_EXAMPLES,
    )
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="sweep over KEY=A,B and KEY=range(A,B)"
    )
    options = parse_config_flags(parser, arguments)
    with lean_process(50_000):
        return _run(options)


def _run(options: argparse.Namespace) -> int:
    from sweep.planning.plan import make_plan
    from sweep.running import check_addresses, claim_folder, run_experiment

    plan = make_plan(request_of(options, options.multirun))
    check_addresses(plan)
    runs = sum(cell.run_count for cell in plan.cells)
    say(f"{counted(len(plan.cells), 'cell')}, {counted(runs, 'run')}, into {plan.out}")
    if options.cfg:
        print_config(plan.cells[0].config, options.package)
        return 0
    from sweep.cli.summary import print_summary, print_where_to_look  # which loads SciPy

    with claim_folder(plan) as folder, resumable(plan.command_line):
        _, failures, tracked, outcome = run_experiment(plan, folder)
        print_summary(outcome)
    print_where_to_look(plan.out, plan.settings.tracking.uri if tracked else None)
    if failures:
        say(f"tardy: {counted(len(failures), 'task')} failed, the first with {failures[0]}")
        say(f"{plan.out / 'failures.csv'} lists them. Repeat the command to try them again.")
    return 1 if failures else 0
