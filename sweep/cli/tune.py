"""`tardy tune`: a search for better GP settings."""

import shlex
import textwrap
from typing import TYPE_CHECKING

from solvers.core.errors import counted
from sweep.cli.arguments import Parser, parse_config_flags, print_config, request_of
from sweep.common.safe_text import printable
from sweep.common.terminal import resumable, say

if TYPE_CHECKING:
    from sweep.tuning.plan import TuningPlan
    from sweep.tuning.trials import Trial
    from sweep.tuning.verdict import Verdict

_EXAMPLES = """\
examples:
  tardy tune method=formula out=results/tuned
  tardy tune method=gpc tune.trials=100 problem.n=50
  tardy tune method=dynamic gp.population_size=300 tune.space.elitism.high=20
  tardy tune method=formula tune.max_seconds=600 tune.second_objective=size
  tardy tune method=custom method._target_=mine.by_slack 'tune.space.k={low:0.0,high:3.0}'
  tardy run results/tuned/best.yaml

Repeating a command resumes it, and a larger tune.trials extends it.
docs/tuning.md describes every key."""


def main(arguments: list[str]) -> int:
    """Run a study, and print its advice."""
    parser = Parser(
        prog="tardy tune",
        description="Search for better GP settings, or for the arguments of your own method.",
        epilog=_EXAMPLES,
    )
    options = parse_config_flags(parser, arguments)

    from sweep.running import check_addresses
    from sweep.tuning.plan import make_tuning_plan
    from sweep.tuning.study import is_stored

    plan = make_tuning_plan(request_of(options), None if options.cfg else is_stored)
    check_addresses(plan)
    say(plan.announcement)
    if options.cfg:
        config = {**plan.defaults.config, "tune": plan.tune.model_dump()}
        print_config(config, options.package)
        return 0
    return _tune(plan)


def _tune(plan: "TuningPlan") -> int:
    from sweep.cli.summary import print_where_to_look
    from sweep.running import claim_folder
    from sweep.tuning.report import tally
    from sweep.tuning.session import run_study

    with claim_folder(plan) as folder, resumable(plan.command_line):
        trials, verdict, failures, tracked = run_study(plan, folder)
    print(f"\n{tally(trials)}")
    if verdict:
        _print_verdict(plan, trials, verdict)
    print_where_to_look(plan.out, plan.settings.tracking.uri if tracked else None)
    if failures:
        say(f"tardy: {counted(len(failures), 'failure')}, the first with {failures[0]}")
        say("trials.csv gives the cause for each trial, and failures.csv for each final run.")
    return 1 if failures else 0


def _print_verdict(plan: "TuningPlan", trials: "list[Trial]", verdict: "Verdict") -> None:
    from sweep.planning.names import show_value
    from sweep.tuning.files import BEST
    from sweep.tuning.report import how_chosen

    defaults, tuned = plan.space.defaults, verdict.winner.values
    if changed := [key for key in defaults if defaults[key] != tuned[key]]:
        print(f"\n{textwrap.fill(how_chosen(plan, trials, verdict.winner), 100)} It sets:")
    for key in changed:
        override = printable(f"{plan.space.spelled(key)}={show_value(tuned[key])}")
        print(f"  {override:<34} default {printable(show_value(defaults[key]))}")
    print(f"\n{textwrap.fill(verdict.text, 100)}")
    if verdict.recommends_winner:
        print(f"  tardy run {printable(shlex.quote(str(plan.out / BEST)))}")
