"""The saved view that `tardy ui` links to.

As it comes, MLflow's run table folds children away and shows no parameter or metric.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import urlencode

from solvers.core.errors import require
from sweep.common.terminal import say
from sweep.common.urls import is_http
from sweep.tracking.backend import Backend
from sweep.tracking.client import MlflowClient, MlflowException, search
from sweep.tracking.entries import KIND_TAG, OBJECTIVE_TAG
from sweep.tracking.experiments import with_successors
from sweep.tracking.store import PARENT_TAG, VERSION_TAG

_VIEW = "tardy"
_OURS = f"tags.`{VERSION_TAG}` != ''"
_RUNS_TO_EXAMINE = 1000
# The objective's own values lead, since MADO may start from each command's own best.
_METRICS = (
    "test_value",
    "mean_test_value",
    "test_ratio",
    "test_hypervolume",
    "validation_value",
    "test_mado",
    "objective",
    "seconds",
)
_TAGS = (KIND_TAG, OBJECTIVE_TAG)
_BARS = ("test_value", "test_ratio", "test_hypervolume")
_CURVES = ("champion_test_ratio", "mean_size")
# Each method has a unit of its own for fitness, so one chart of all runs would show nothing.
_UNDRAWN = ("best_so_far", "best_fitness", "mean_fitness")
_MAIN_CHARTS = "Main figures"
# Any order but the usual one unfolds the children. In this one, each parent heads its own.
_ORDER = {"orderByKey": "attributes.`end_time`"}
# The page of an older MLflow fails on a view that leaves these out.
_AS_USUAL: dict[str, Any] = {
    "searchFilter": "",
    "startTime": "ALL",
    "lifecycleFilter": "Active",
    "datasetsFilter": [],
    "modelVersionFilter": "All Runs",
    "runsExpanded": {},
    "runsPinned": [],
    "runsHidden": [],
    "runsVisibilityMap": {},
    "groupsExpanded": {},
}


class View(NamedTuple):
    """An experiment's run table, as we want it shown."""

    experiment: str  # its number
    state: dict[str, Any]
    path: str  # of the link


def prepare_view(uri: str, experiment: str | None) -> View:
    """Make the view of the named experiment, or else of the one used last.

    Somebody else's server can only show it as a shared view, so there it is saved in the
    experiment.
    """
    backend = Backend(uri, say)
    client = backend.client
    if experiment:
        numbers = [found.number for found in with_successors(backend, experiment)]
    else:
        numbers = [found.experiment_id for found in client.search_experiments()]
    latest = {
        number: newest[0].info.start_time
        for number in numbers
        if (newest := client.search_runs([number], _OURS, max_results=1))
    }
    where = f" in the experiment {experiment!r}" if experiment else ""
    require(latest, f"the store holds no runs{where} yet: `tardy run` logs some")
    chosen = max(latest, key=latest.__getitem__)
    state = _state(list(islice(search(client, chosen, _OURS), _RUNS_TO_EXAMINE)))
    is_shared = is_http(uri) and _save(client, chosen, state)
    view = {"viewStateShareKey": _VIEW} if is_shared else _ORDER
    query = urlencode({"workflowType": "machine_learning", **view})
    return View(chosen, state, f"/#/experiments/{chosen}/runs?{query}")


def _save(client: MlflowClient, experiment: str, state: dict[str, Any]) -> bool:
    """Save the view in the experiment, and return whether that has a view now.

    A read-only experiment may have an earlier one.
    """
    tag = f"mlflow.sharedViewState.{_VIEW}"
    try:
        client.set_experiment_tag(experiment, tag, json.dumps(state))
    except MlflowException:
        if tag not in client.get_experiment(experiment).tags:
            say("note: the store is read-only, so choose the columns of the table by hand.")
            return False
    return True


def _state(runs: Sequence[Any]) -> dict[str, Any]:
    logged = {name for run in runs for name in run.data.metrics}
    metrics = [name for name in _METRICS if name in logged]
    headings = {
        "attributes.`Run Name`": max((run.info.run_name for run in runs), key=len) + " " * 4,
        "runDateAndNestInfo": "59 minutes ago ✓",
        **{
            f"tags.`{tag}`": max((each.data.tags.get(tag, tag) for each in runs), key=len)
            for tag in _TAGS
        },
        **{f"metrics.`{name}`": name for name in metrics},
        **{f"params.`{key}`": key for key in _varied(runs)},
    }
    charts = [_chart("BAR", name) for name in _BARS if name in logged]
    charts += [_chart("LINE", name) for name in _CURVES if name in logged]
    charts += [_chart("LINE", name) | {"deleted": True, "isGenerated": True} for name in _UNDRAWN]
    return {
        **_AS_USUAL,
        **_ORDER,
        "orderByAsc": False,
        "selectedColumns": list(headings)[2:],
        "columnOrder": list(headings),
        "columnWidths": {column: _pixels(text) for column, text in headings.items()},
        "runsHiddenMode": "FIRST_20_RUNS",
        "compareRunCharts": charts,
        "compareRunSections": [_section(_MAIN_CHARTS) | {"columns": 2}, _section("Model metrics")],
        "isAccordionReordered": True,
    }


def _pixels(text: str) -> int:
    return min(40 + 7 * len(text), 520)


def _chart(kind: str, metric: str) -> dict[str, Any]:
    return {
        "uuid": metric,
        "type": kind,
        "metricKey": metric,
        "metricSectionId": _MAIN_CHARTS,
        "runsCountToCompare": 20,
        "xAxisKey": "step",
        "lineSmoothness": 0,
        "isGenerated": False,
        "deleted": False,
    }


def _section(name: str) -> dict[str, Any]:
    return {"uuid": name, "name": name, "display": True, "isReordered": False}


def _varied(runs: Sequence[Any]) -> list[str]:
    """List the parameters that differ among sibling runs with one method and problem."""
    values: defaultdict[tuple[object, ...], set[str]] = defaultdict(set)
    for run in runs:
        params = run.data.params
        family = run.data.tags.get(PARENT_TAG), params.get("method"), params.get("problem.name")
        for key, value in params.items():
            values[key, *family].add(value)
    varied = {str(key) for (key, *_), seen in values.items() if len(seen) > 1}
    return sorted(varied - {"run", "run_seed", "trial"})  # names tell those apart
