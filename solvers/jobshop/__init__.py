"""Jobs that pass through several machines, all known at the start or arriving over time.

Begin with `instance` for a static shop, and `dynamic` for a stream of jobs. `timing` says when an
operation can run. `dispatching` applies rules, and `search` improves on them.
"""
