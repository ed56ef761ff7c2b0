"""From configs to cells, and from cells to tasks. All bad input is found here.

Begin with `plan`, which makes each `cell`, and then read `tasks`. `problems` and `problem_files`
supply the instances, `names` labels the cells, and `testing` scores a run's further rules.
"""
