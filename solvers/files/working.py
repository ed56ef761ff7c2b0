"""The names from `times.working` that other packages use."""

from solvers.files.times.working import Holidays, seconds_per  # noqa: F401
