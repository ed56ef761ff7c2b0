"""Experiments, tuning and the command line. The public Python surface is `sweep.api`.

Data travels from `cli` through `config`, `planning` and `execution` into the `store`, and from
there to `results`, `report` and `tracking`. Begin with `running/experiment.py`.
"""
