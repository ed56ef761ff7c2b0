"""Gantt charts: a row per machine or, on one machine, a row per job.

Begin with `chart`, which has `by_machine` or `by_job` draw each panel. Both use `marks` and
`time_axis`.
"""
