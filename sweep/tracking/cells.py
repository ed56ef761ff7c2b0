"""When each cell of a sweep is logged."""

from collections import deque
from collections.abc import Sequence
from functools import partial

from sweep.planning.cell import Cell
from sweep.planning.plan import Plan
from sweep.results.cells import CellResult
from sweep.store.journal import Journal
from sweep.tracking.entries import Entry, cell_entry
from sweep.tracking.tracker import Tracker


class CellUploads:
    """The queue of a sweep's cells for the tracker.

    They are handed over in order, as soon as their figures can no longer change.
    """

    def __init__(self, plan: Plan, journal: Journal, tracker: Tracker) -> None:
        self._journal = journal
        self._tracker = tracker
        self._with_runs = plan.settings.tracking.detail == "run"
        self._open = deque(plan.cells if plan.settings.tracking.enabled else ())
        self._awaited: list[str] = []
        self._sent: set[Cell] = set()

    def send_finished(self) -> None:
        """Log each cell whose tasks have all come back."""
        while self._open:
            cell = self._open[0]
            self._awaited = self._awaited or [task.key for task in cell.tasks()][::-1]
            while self._awaited and self._awaited[-1] in self._journal:
                self._awaited.pop()
            if self._awaited:
                return
            self._open.popleft()
            # Where an optimum is not proved, a later cell may lower the best value known.
            optima = (cell.optimum_task(instance).key for instance in cell.splits.instances)
            is_final = all(
                (found := self._journal.optimum(key)) and found["proved"] for key in optima
            )
            if is_final and not cell.method.objectives:  # and so may it move a hypervolume's box
                self._sent.add(cell)
                self._tracker.log(partial(self._entry, cell))

    def send_the_rest(self, results: Sequence[CellResult]) -> None:
        """Log the cells that have not been logged yet."""
        for result in results:
            if result.cell not in self._sent:
                self._tracker.log(partial(cell_entry, result, self._with_runs))

    def _entry(self, cell: Cell) -> Entry:
        return cell_entry(CellResult(cell, self._journal), self._with_runs)
