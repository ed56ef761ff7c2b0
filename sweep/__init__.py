"""Experiments, tuning and the command line. The public Python interface is `sweep.api`.

Data travels from `cli` through `config`, `planning` and `execution` into the `store`, and from
there to `results`, `report` and `tracking`. Begin with `run_experiment` in `running`. `tuning`
drives the same runner from Optuna. `schedules` is `tardy solve`, and `explaining` is `tardy
explain`.
"""
