"""A study's report.html."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from solvers.core.errors import counted
from sweep.planning.names import show_value
from sweep.report.blocks import Block, Plain, ReportColumn, ReportSection, ReportTable, Text
from sweep.report.charts import COLOURS, chart, fit_scale, label
from sweep.report.page import GLOSSARY, write_page
from sweep.results.cells import CellResult
from sweep.tuning.dimensions import Choices
from sweep.tuning.files import setting
from sweep.tuning.plan import TuningPlan
from sweep.tuning.sampling import importances_of
from sweep.tuning.space import Space
from sweep.tuning.trials import Trial, best_so_far, front_of
from sweep.tuning.verdict import Verdict

_OBJECTIVE = "validation MADO"
_MARKS = {"pruned": ("x", COLOURS[7]), "complete": ("o", COLOURS[0])}
_TRIALS_LISTED = 10


def write_report(
    plan: TuningPlan,
    trials: Sequence[Trial],
    verdict: Verdict,
    folder: Path,
) -> None:
    """Write a study's report.html."""
    sections = [
        ReportSection("The final comparison", [*_comparison(verdict), _settings(plan, verdict)]),
        ReportSection("Trade-offs", list(_front(plan, trials)) if front_of(trials) else []),
        ReportSection("History", list(_history(plan, trials, verdict.winner))),
        ReportSection("Parameter importance", list(_importance(plan, trials))),
        GLOSSARY,
    ]
    write_page(folder, plan.name, sections, plan.command_line)


def tally(trials: Sequence[Trial]) -> str:
    """Count the trials in each state, as a sentence."""
    states = Counter(trial.state for trial in trials)
    parts = ", ".join(f"{count:,} {state}" for state, count in sorted(states.items()))
    return f"{counted(len(trials), 'trial')}: {parts}."


def how_chosen(plan: TuningPlan, trials: Sequence[Trial], winner: Trial) -> str:
    """Say why this trial is the winner."""
    lower = sum(t.state == "complete" and t.objective < winner.objective for t in trials)
    if not lower:
        return f"Trial {winner.number} has the lowest {_OBJECTIVE}."
    return (
        f"Trial {winner.number} is the one that a model of all the runs expects to be best. "
        f"{counted(lower, 'trial')} had a lower {_OBJECTIVE}, but a mean of "
        f"{counted(plan.tune.seeds, 'seed')} is mostly luck."
    )


def _comparison(verdict: Verdict) -> Iterator[Block]:
    yield Text(verdict.text, is_finding=True)
    if not verdict.defaults.proved:
        yield Text("Where no optimum was proved, MADO uses the best value known.", warning=True)
    yield _sides(verdict)
    test = verdict.comparison
    if verdict.tuned is verdict.defaults or not test.pairs:
        return
    figures = {
        f"{verdict.pairing}s": test.pairs,
        "defaults MADO": _mean_mado(verdict.defaults),
        "tuned MADO": _mean_mado(verdict.tuned),
        "difference": test.mean_difference,
        "95% from": test.low,
        "95% to": test.high,
        "better": test.better,
        "worse": test.worse,
    }
    yield ReportTable(
        "comparison",
        f"Tuned against default settings, paired by {verdict.pairing}",
        [*figures, ReportColumn("t-test p", ".2g"), ReportColumn("Wilcoxon p", ".2g")],
        [[*figures.values(), test.t_p, test.wilcoxon_p]],
        "A negative difference favours the tuned settings. The t-test is one-sided and Wilcoxon's "
        "is two-sided. Both are about these test instances.",
    )
    yield chart("Each seed's MADO on the test instances.", [partial(_draw_seeds, verdict)])


def _sides(verdict: Verdict) -> ReportTable:
    """Tabulate the defaults and the tuned settings, with the figures' names in MLflow."""
    rows: list[list[Plain]] = []
    for result in verdict.results:
        runs, measures = result.run_means(), result.measures("test")
        means = float(runs.mean()) if len(runs) else None, _mean_mado(result)
        selected = float(result.reported_values("test").mean()), measures.mado if measures else None
        rows.append([result.cell.label, *means, *selected])
    columns = ["settings", "mean_test_value", "mean_test_mado", "test_value", "test_mado"]
    note = (
        f"A value is the mean {verdict.defaults.objective_name}. The first two figures are means "
        "over the seeds, on which the advice rests. For a trained method, the last two are of the "
        "one run that validation selects. The headings are the names in MLflow."
    )
    return ReportTable("sides", "Each side on the test instances", columns, rows, note)


def _mean_mado(result: CellResult) -> float | None:
    mados = result.splits["test"].mados
    return float(np.nanmean(mados)) if not np.isnan(mados).all() else None


def _settings(plan: TuningPlan, verdict: Verdict) -> ReportTable:
    defaults, tuned = plan.space.defaults, verdict.winner.values
    rows = [
        [plan.space.spelled(k), show_value(defaults[k]), show_value(tuned[k])]
        for k in plan.space.keys
    ]
    note = f"Each has at most {plan.space.effort}. " if plan.space.effort else ""
    note += "best.yaml holds every setting."
    return ReportTable(
        "settings", "The settings searched", ["key", "defaults", "tuned"], rows, note
    )


def _front(plan: TuningPlan, trials: Sequence[Trial]) -> Iterator[Block]:
    front, second = front_of(trials), f"mean {plan.tune.second_objective}"

    def draw(axes: Axes) -> None:
        _draw_trials(trials, [trial.cost for trial in trials], axes)
        fit_scale(axes)
        line = [trial.cost for trial in front], [trial.objective for trial in front]
        axes.step(*line, "o-", where="post", color=COLOURS[1], label="front")
        axes.set(xlabel=second, ylabel=_OBJECTIVE)

    yield chart("No other trial beats one on the front in both respects.", [draw])
    rows = [(trial.number, trial.objective, trial.cost) for trial in front]
    note = "front/ has a config for each. Their figures are of few seeds, and so flatter them."
    yield ReportTable(
        "front", "The front", ["trial", _OBJECTIVE, ReportColumn(second, ".3g")], rows, note
    )


def _history(plan: TuningPlan, trials: Sequence[Trial], winner: Trial) -> Iterator[Block]:
    seeds = counted(plan.tune.seeds, "seed")
    instances = counted(len(plan.validation), "validation instance")
    yield Text(
        f"{tally(trials)} The objective is the MADO over {seeds} and {instances}: the mean "
        "absolute deviation from the optimum or the best value known. Lower is better."
    )
    yield Text(how_chosen(plan, trials, winner))
    caption = "Trial 0 is the defaults. A pruned trial stands at the mean of the seeds that it ran."
    yield chart(caption, [partial(_draw_history, trials)])
    best = sorted((t for t in trials if t.state == "complete"), key=lambda t: t.objective)
    best = best[:_TRIALS_LISTED]
    rows: list[list[Plain]] = [[_OBJECTIVE, *(trial.objective for trial in best)]]
    rows += [
        [plan.space.spelled(key), *(show_value(t.values[key]) for t in best)]
        for key in plan.space.keys
    ]
    columns = ["trial", *(str(trial.number) for trial in best)]
    yield ReportTable("best_trials", "The best trials", columns, rows, "trials.csv lists all.")


def _importance(plan: TuningPlan, trials: Sequence[Trial]) -> Iterator[Block]:
    if importances := importances_of(plan.space, trials):
        note = (
            "A key's share of all that single keys change in the objective, over the range that "
            "the trials cover, by a Bayesian regression over all runs. Where two 90% intervals "
            "overlap, the study cannot tell which key matters more. Rates count as they ran, "
            "scaled to add up to 1."
        )
        rows: list[list[Plain]] = [
            [plan.space.spelled(key), *(100 * x for x in figures)]
            for key, figures in importances.items()
        ]
        shares = [ReportColumn(heading, ".0f") for heading in ("share %", "90% from", "90% to")]
        yield ReportTable("importance", "Importance", ["key", *shares], rows, note)
    else:
        yield Text("Importance needs ten or more trials that differ in their objective.")
    dimensions = plan.space.dimensions
    panels = [
        partial(_draw_key, trials, key, plan.space)
        for key in dict.fromkeys([*importances, *dimensions])
    ]
    yield chart(f"The {_OBJECTIVE} against each key.", panels, columns=4, height=2.2)


def _draw_seeds(verdict: Verdict, axes: Axes) -> None:
    for result in verdict.results:
        values = result.splits["test"].mados
        axes.plot(range(1, len(values) + 1), values, "o", label=result.cell.label)
    axes.set(xlabel="run", ylabel="test MADO")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _draw_history(trials: Sequence[Trial], axes: Axes) -> None:
    numbers = [trial.number for trial in trials]
    _draw_trials(trials, numbers, axes)
    fit_scale(axes)
    axes.step(numbers, best_so_far(trials), where="post", color=COLOURS[1], label="best so far")
    axes.set(xlabel="trial", ylabel=_OBJECTIVE)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _draw_key(trials: Sequence[Trial], key: str, space: Space, axes: Axes) -> None:
    span = space.dimensions[key]
    trials = [trial for trial in trials if key in space.spread(trial.values)]
    values = [setting(space.spread(trial.values)[key]) for trial in trials]
    if not isinstance(span, Choices) and not any(isinstance(value, str) for value in values):
        _draw_trials(trials, values, axes)
        if span.log:
            axes.set_xscale("log")
            axes.minorticks_off()
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.xaxis.set_major_formatter("{x:,g}")
    else:
        choices = sorted(set(values), key=lambda value: (isinstance(value, str), value))
        _draw_trials(trials, list(map(choices.index, values)), axes)
        axes.set_xticks(range(len(choices)), [label(choice, 12) for choice in choices])
        axes.set_xlim(-0.5, len(choices) - 0.5)
    axes.set(xlabel=space.spelled(key))
    fit_scale(axes)


def _draw_trials(trials: Sequence[Trial], places: Sequence[object], axes: Axes) -> None:
    for state, (marker, colour) in _MARKS.items():
        points = [(x, t.objective) for x, t in zip(places, trials, strict=True) if t.state == state]
        if points:
            axes.plot(*zip(*points, strict=True), marker, color=colour, label=state)
