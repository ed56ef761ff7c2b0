"""The saved view that `tardy ui` links to.

As it comes, MLflow's run table folds children away and shows no parameter or metric.
"""

import json
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any
from urllib.parse import urlencode

from solvers.errors import require
from sweep.tracking.client import connect, search
from sweep.tracking.store import PARENT_TAG, VERSION_TAG

_VIEW = "tardy"
_OURS = f"tags.`{VERSION_TAG}` != ''"
_RUNS_TO_EXAMINE = 1000
_METRICS = ("test_mado", "test_mrdo", "test_optimal_count", "validation_mado", "seconds")
_CURVES = ("best_so_far", "mean_size")


def prepare_view(uri: str, experiment: str | None) -> str:
    """Save the view in that experiment, or else the one used last. Returns the link's path."""
    client = connect(uri)
    latest = {
        found.experiment_id: newest[0].info.start_time
        for found in client.search_experiments()
        if experiment in (None, found.name)
        and (newest := client.search_runs([found.experiment_id], _OURS, max_results=1))
    }
    where = f" in the experiment {experiment!r}" if experiment else ""
    require(latest, f"the store holds no runs{where} yet: `tardy run` logs some")
    chosen = max(latest, key=latest.__getitem__)
    runs = list(islice(search(client, chosen, _OURS), _RUNS_TO_EXAMINE))
    client.set_experiment_tag(chosen, f"mlflow.sharedViewState.{_VIEW}", json.dumps(_state(runs)))
    query = urlencode({"workflowType": "machine_learning", "viewStateShareKey": _VIEW})
    return f"/#/experiments/{chosen}/runs?{query}"


def _state(runs: Sequence[Any]) -> dict[str, Any]:
    logged = {name for run in runs for name in run.data.metrics}
    metrics = [name for name in _METRICS if name in logged]
    columns = [f"params.`{key}`" for key in _varied(runs)] + [f"metrics.`{m}`" for m in metrics]
    return {
        "orderByKey": "attributes.end_time",
        "orderByAsc": False,
        "selectedColumns": columns,
        "columnOrder": columns,
        "runsHiddenMode": "FIRST_20_RUNS",
    }


def _varied(runs: Sequence[Any]) -> list[str]:
    """Parameters that differ among siblings with one method and problem."""
    values: defaultdict[tuple[object, ...], set[str]] = defaultdict(set)
    for run in runs:
        params = run.data.params
        family = run.data.tags.get(PARENT_TAG), params.get("method"), params.get("problem.name")
        for key, value in params.items():
            values[key, *family].add(value)
    return sorted({str(key) for (key, *_), seen in values.items() if len(seen) > 1})
