"""Iterated local search, restarted from crosses of its best schedules.

Begin with `iterated`. It runs `descent` over the `moves`, on a schedule held as `lines`.
"""
