"""Which requests to an MLflow server are sent again.

MLflow has one count for all failures. A busy server deserves patience, and a dead or hung one none.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Self

from urllib3 import Retry
from urllib3.exceptions import ReadTimeoutError

_WHEN_BUSY, _WHEN_CUT_OFF = 6, 2
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 60


class _Patient(Retry):
    # Otherwise a Retry-After header would get a request repeated that may have been carried out.
    RETRY_AFTER_STATUS_CODES = frozenset()

    def increment(self, *arguments: Any, **options: Any) -> Self:
        if isinstance(error := options.get("error"), ReadTimeoutError):
            raise error
        return super().increment(*arguments, **options)


def patient_with_busy_servers(make_session: Callable[..., Any]) -> Callable[..., Any]:
    """Wraps MLflow's maker of sessions. It still decides which requests are safe to repeat."""

    @wraps(make_session)
    def session(*arguments: Any, **options: Any) -> Any:
        made = make_session(*arguments, **options)
        for adapter in made.adapters.values():
            # Any other count is the user's own MLFLOW_HTTP_REQUEST_MAX_RETRIES.
            if adapter.max_retries.total == 0:
                adapter.max_retries = _instead_of(adapter.max_retries)
        return made

    return session


def _instead_of(given: Retry) -> Retry:
    return _Patient(
        total=None,
        connect=0,
        other=0,
        redirect=0,
        read=False if given.read is False else _WHEN_CUT_OFF,
        status=_WHEN_BUSY,
        status_forcelist=given.status_forcelist,
        allowed_methods=None,
        raise_on_status=given.raise_on_status,
        backoff_factor=_FIRST_PAUSE,
        retry_after_max=_LONGEST_PAUSE,
    )
