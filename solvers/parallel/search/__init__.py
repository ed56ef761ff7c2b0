"""Iterated local search, restarted from crosses of its best schedules."""
