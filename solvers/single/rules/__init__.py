"""Hand-made dispatching rules.

Those in `static` rank the jobs once, and those in `dispatch` look at the clock. Begin with
`static`.
"""
