"""Job shops: jobs that pass through several machines, known at the start or arriving over time.

Begin with `instance` and `schedule` for a static shop, and `dynamic` for a stream of jobs.
`generator` draws static shops, and `flexible_generator` and `flexible_stream` draw flexible ones.
`timing` says when an operation can run. `dispatching` applies rules, and `search` improves on them.
"""
