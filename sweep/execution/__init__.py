"""Running tasks in batches: in this process, on Ray, or under SLURM.

Begin with `dispatcher`, which feeds a `Pool` as `batch` defines it. `pools` opens the one that the
config names: `inline`, `local`, `ray` or `slurm`. `worker` runs a batch, and `progress` shows how
far the work is.
"""
