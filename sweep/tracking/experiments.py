"""Finding the experiment that a name stands for."""

from collections.abc import Iterator

from solvers.core.errors import require
from sweep.config.mlflow_variables import BY_ID
from sweep.tracking.backend import Backend, Experiment, Notify
from sweep.tracking.location import SERVED

# Without this, the UI opens an experiment in its view for language models.
_TAGS = {"mlflow.experimentKind": "custom_model_development"}
_SUCCESSOR = "{}-new"


def open_experiment(backend: Backend, name: str, note: Notify) -> Experiment:
    """Find or create the named experiment. If it cannot take our runs, open its successor."""
    location = backend.usual_location
    while True:
        found = _find(backend, name)
        if not found:
            backend.create_experiment(name, location, _TAGS)
            found = _find(backend, name)
        if found is None:
            raise ConnectionError(f"the experiment {name!r} was made, but cannot be found")
        if not found.is_active:
            reason = "was deleted, and keeps its name"
        elif backend.is_out_of_reach(found):
            reason = f"keeps its artifacts in {found.location}, out of this machine's reach"
            location = SERVED
        else:
            return found
        name = _SUCCESSOR.format(found.name)
        note(f"note: the MLflow experiment {found.name!r} {reason}. The runs go to {name!r}.")


def with_successors(backend: Backend, name: str) -> Iterator[Experiment]:
    """Yield the experiments to which `open_experiment` may have led."""
    while found := _find(backend, name):
        if found.is_active:
            yield found
            if found.location.startswith(SERVED):
                return
        name = _SUCCESSOR.format(found.name)


def _find(backend: Backend, name: str) -> Experiment | None:
    found = backend.experiment_named(name)
    if found or not name.startswith(BY_ID):
        return found
    number = name.removeprefix(BY_ID)
    found = backend.experiment_numbered(number)
    require(found, f"there is no experiment with the number {number}")
    return found
