"""Loading and running the modules that users write.

`files` finds their source, `code` imports it on any worker and points errors at the user's line,
and `watch` tells where a pass hangs. Begin with `code`.
"""
