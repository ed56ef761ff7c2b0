"""Copying results to MLflow, in a thread that never holds up the workers.

Begin with `tracker`, which hands `entries` to the `store`. That writes through `backend`,
`experiments` and `artifacts`, and only `client` imports MLflow. `location` resolves URIs. `server`
and `view` are `tardy ui`.
"""
