"""Running tasks in batches, in this process or on Ray.

Begin with `dispatcher`, which feeds one of the `pools`. `worker` runs a batch.
"""
