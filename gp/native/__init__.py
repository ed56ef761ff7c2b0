"""Building blocks for kernels that Numba lacks, written as LLVM code.

`lanes` is a vector of eight floats, `sorting` sorts scores without branches, and `calls` calls
functions by their address. Nothing here knows about scheduling, so you can pass it by. To change
it, begin with `lanes`.
"""
