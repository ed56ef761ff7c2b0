"""The virtual machine that scores candidates with a program.

`compiler` turns a genome into register code, and `interpreter` runs each instruction over many jobs
at once, in vector registers. A shop's simulation calls them through `candidates`. `callees` has the
functions that run for one job at a time, and `quotients` is a cache that speeds up formulas. Begin
with `candidates`.
"""
