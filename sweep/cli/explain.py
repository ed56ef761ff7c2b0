"""`tardy explain`: rules made readable."""

from functools import partial

from solvers.core.errors import require
from sweep.cli.arguments import Parser, add_plugins
from sweep.common.signals import interruptible

_EXAMPLES = """\
examples:
  tardy explain results/first
  tardy explain "max(p, due) * n_left + 0 * t"
  tardy explain rule.json --as python > rule.py
  tardy explain rule.json --as latex --on my-jobs.csv

docs/rules.md says what a simplified rule has been checked on."""


def main(arguments: list[str]) -> int:
    """Read the rules, simplify them, and print them in the form asked for."""
    parser = Parser(
        prog="tardy explain",
        description="Simplify rules, show or export them, and list what they have in common.",
        epilog=_EXAMPLES,
    )
    parser.add_argument(
        "rules",
        nargs="+",
        metavar="RULE_OR_FOLDER",
        help="a rule's text, a program file, an output folder, or a shipped rule such as evolved",
    )
    parser.add_argument(
        "--as",
        dest="form",
        choices=["text", "latex", "python"],
        default="text",
        help="(default: text)",
    )
    parser.add_argument("--no-simplify", action="store_true", help="leave the rules as they are")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=60.0,
        metavar="S",
        help="seconds for simplifying all the rules, or inf (default: 60)",
    )
    parser.add_argument(
        "--on",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="check the simplified rules on these job lists, not on generated ones",
    )
    parser.add_argument(
        "--problem",
        metavar="MODULE.CLASS",
        help="check the simplified rules on the training instances of this problem of your own",
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a key of that problem, such as items=500",
    )
    add_plugins(parser)
    options = parser.parse_intermixed_args(arguments)
    require(options.time_limit >= 0, "--time-limit must be 0 or more seconds")
    require(not (options.no_simplify and options.on), "--no-simplify leaves --on nothing to check")
    require(
        not (options.problem and (options.on or options.no_simplify)),
        "--problem goes with neither --on nor --no-simplify",
    )
    require(options.problem or not options.set, "--set holds the keys of --problem")

    from sweep.explaining.printing import explanation
    from sweep.explaining.rules import read_rules
    from sweep.explaining.simplifying import read_instances, simplify_rules, users_instances
    from sweep.methods.plugins import load_plugins

    rules = read_rules(options.rules, load_plugins(options.plugins))
    if not options.no_simplify:
        instances = read_instances(options.on)
        if options.problem:
            from sweep.config.overrides import parse_argument

            keys = dict(parse_argument(text, "problem") for text in options.set)
            instances = users_instances(options.problem, keys)
        rules = interruptible(partial(simplify_rules, rules, instances, options.time_limit))
    print(explanation(rules, options.form))
    return 0
